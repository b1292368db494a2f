//! Declared types that are built once and shared.
//!
//! After `type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree`, the annotation `int tree` is one node, the constructor
//! [`Head::Declared`] with the child `int`. The solver and the simplifier treat it like `int list`: two of them are
//! compared child by child, however large the declaration is. Only when it meets some other type is it *unfolded*, by
//! one layer, to ``[`Leaf: ⊤, `Node: int tree * int * int tree]``. So types stay structural.
//!
//! This is exact because `a tree ≤ b tree` holds, once unfolded for ever, if and only if `a ≤ b`. To keep that true, the
//! head has one child for each polarity at which a parameter is used: none for an unused parameter, and two in
//! `type 'a step = 'a -> 'a`. A family of declarations is shared if it has no join, meet, `as`, or field or row variable,
//! its heads need at most 16 children, and its recursion passes its parameters on in order. Any other family is written out at each use, as are aliases such
//! as `type name = string`.
//!
//! A head also tells what its constant tags carry. The declaration says `⊤`, but the term `Leaf` carries `{}`. So a tree
//! that a function builds has a slightly smaller type, which is the same head with [`Payloads::Unit`].

use super::Polarity;
use super::environment::Family;
use super::resolve::{Mention, Setting};
use super::scheme::{Polar, Scheme};
use super::stated::read;
use crate::base::components::components;
use crate::syntax::constructor::{Head, Payloads};
use crate::syntax::written::Written;

/// A declaration, as one constructor.
#[derive(Debug)]
pub struct Shared {
    pub head: Head,
    /// For each child of the head: the parameter that it stands for, and the polarity of those uses in an output.
    pub uses: Vec<(usize, Polarity)>,
    /// One layer of the type, as an output. Each variable is the index of a child.
    pub body: Scheme,
    pub is_recursive: bool,
}

/// For each declaration of a family that is about to be declared, its shared form if it has one. Nothing if the family
/// cannot be shared, or is in error.
pub fn share(setting: Setting<'_>, family: &Family) -> Option<Vec<Option<Shared>>> {
    let (count, first) = (family.declarations.len(), setting.environment.all_declared().len());
    let head = |index: usize, uses: &[(usize, Polarity)]| {
        let signs = uses.iter().rev().map(|own| u16::from(own.1 == Polarity::Negative));
        Head::Declared {
            number: (first + index) as u32,
            payloads: Payloads::Any,
            contravariant: signs.fold(0, |bits, sign| bits << 1 | sign),
        }
    };
    let draft = |index| Shared {
        head: head(index, &[]),
        uses: Vec::new(),
        body: Scheme::default(),
        is_recursive: false,
    };
    let mut drafts: Vec<Option<Shared>> = (0..count)
        .map(|index| starts_with_constructor(setting, family, index).then(|| draft(index)))
        .collect();

    // How a parameter is used depends on the declarations that it is passed to. So whenever one is found to have more
    // uses, those that mention it are read again.
    let mut pending: Vec<usize> = (0..count).rev().collect();
    let (mut is_pending, mut mentioners, mut mentions) =
        (vec![true; count], vec![Vec::new(); count], Vec::new());
    while let Some(index) = pending.pop() {
        is_pending[index] = false;
        let Some(draft) = &drafts[index] else { continue };
        let (resolved, own) = setting.resolve_body(family, index, &drafts).ok()?;
        let is_first_visit = draft.body.nodes.len() == 0;
        if is_first_visit {
            own.iter().for_each(|mention| mentioners[mention.declaration].push(index));
            mentions.extend(own.into_iter().map(|mention| (index, mention)));
        }
        let stated = read(setting, &resolved, Polarity::Positive, false).ok()?;
        let parameters = &family.declarations[index].parameters;
        let parameters = stated
            .variables
            .iter()
            .map(|variable| parameters.iter().position(|&own| Some(own) == variable.name));
        let (uses, body) = with_children(stated.scheme, &parameters.collect::<Option<Vec<_>>>()?)?;
        if uses != draft.uses {
            pending.extend(
                mentioners[index].iter().filter(|&&other| !std::mem::replace(&mut is_pending[other], true)),
            );
        }
        drafts[index] = Some(Shared { head: head(index, &uses), uses, body, is_recursive: false });
    }
    // If each cycle of mentions passes the same arguments round, unfolding meets finitely many instances.
    for (index, mention) in in_cycles(count, &mentions) {
        drafts[*index].as_mut().filter(|_| mention.passes_parameters)?.is_recursive = true;
    }
    Some(drafts)
}

/// Whether one unfolding of a declaration gives a constructor, or a declaration before its family.
fn starts_with_constructor(setting: Setting<'_>, family: &Family, index: usize) -> bool {
    match family.declarations[index].body.map(|body| &family.types[body].node) {
        Some(Written::Row(..) | Written::Con(..)) => true,
        Some(&Written::Named(name, _)) if family.find(name).is_none() => {
            match setting.environment.find_type(name, family.moment) {
                Some((earlier, index)) => earlier.shared(index).is_some(),
                None => setting.names.of_name(name) == "list",
            }
        }
        _ => false,
    }
}

/// The uses of the parameters in a body, and the body with a variable for each use. `parameters` tells which parameter
/// each of its variables is. Nothing if the body is not plain enough to be shared.
fn with_children(mut body: Scheme, parameters: &[usize]) -> Option<(Vec<(usize, Polarity)>, Scheme)> {
    let used = |node: &super::scheme::Node| {
        if let Polar::Var(variable) = node.term {
            Some((parameters[variable as usize], node.polarity))
        } else {
            None
        }
    };
    let mut uses: Vec<_> = body.nodes.iter().filter_map(used).collect();
    uses.sort_unstable();
    uses.dedup();
    for node in body.nodes.iter_mut() {
        if let Some(own) = used(node) {
            node.term = Polar::Var(uses.partition_point(|&other| other < own) as u32);
        }
    }
    let has_join = body.nodes.iter().any(|node| matches!(node.term, Polar::Several(_)));
    (!has_join && !body.recursive && body.atoms.len() == 0 && uses.len() <= u16::BITS as usize)
        .then_some((uses, body))
}

/// The mentions that lead back to the declaration that they are in.
fn in_cycles(count: usize, mentions: &[(usize, Mention)]) -> impl Iterator<Item = &(usize, Mention)> {
    let mut edges: Vec<_> =
        mentions.iter().map(|(from, mention)| (*from as u32, mention.declaration as u32)).collect();
    edges.sort_unstable();
    let cycle = components(count, &edges);
    mentions.iter().filter(move |(from, mention)| cycle[*from] == cycle[mention.declaration])
}
