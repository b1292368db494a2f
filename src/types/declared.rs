//! Keeps a declared type as one node, so that large declarations are cheap to use.
//!
//! After `type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree`, the annotation `int tree` is the constructor
//! [`Head::Declared`] with the child `int`. The solver and the simplifier treat it like `int list`: two trees
//! are compared by their children, however large the declaration is. Only when a tree meets some other type
//! is it *unfolded*, by one layer, to ``[`Leaf: ⊤, `Node: int tree * int * int tree]``. So types stay
//! structural. A declaration that is treated in this way is called *shared*.
//!
//! Comparing children is exact, because the infinite unfolding of `a tree` is a subtype of that of `b tree`
//! if and only if `a ≤ b`. To keep that true, the head has one child for each polarity at which a parameter
//! is used. An unused parameter gives no child, and the parameter of `type 'a step = 'a -> 'a` gives two.
//!
//! The declarations of one `type … and …` are shared if all of these hold:
//!
//! - They have no join, meet, `as`, field variable or row variable.
//! - No head needs more than 16 children.
//! - Each recursive use passes on the parameters unchanged and in order.
//!
//! Otherwise they are written out at each use. So is an alias such as `type name = string`.
//!
//! The head also records what the constant constructors carry. The declaration gives `Leaf` the payload `⊤`,
//! but the term `Leaf` carries `{}`. So a tree that a function builds has a slightly smaller type, which is
//! the same head with [`Payloads::Unit`].

use super::Polarity;
use super::environment::Family;
use super::resolve::{Mention, Setting};
use super::scheme::{Polar, Scheme};
use super::stated::read;
use crate::base::components::components;
use crate::syntax::constructor::{Head, Payloads};
use crate::syntax::written::Written;

/// A parameter of a declaration, by its index, and a polarity at which the declaration uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ParameterUse {
    pub parameter: usize,
    pub polarity: Polarity,
}

/// The shared form of a declaration.
#[derive(Debug)]
pub struct Shared {
    pub head: Head,
    /// What each child of the head stands for.
    pub uses: Vec<ParameterUse>,
    /// One layer of the type, as an output. The variable number n stands for the head's child number n.
    pub body: Scheme,
    pub is_recursive: bool,
}

/// Works out the shared form of each declaration of a new family. An alias has none. Returns `None` if the
/// family cannot be shared, or has an error.
pub fn share(setting: Setting<'_>, family: &Family) -> Option<Vec<Option<Shared>>> {
    let (count, first) = (family.declarations.len(), setting.environment.all_declared().len());
    let head = |index: usize, uses: &[ParameterUse]| {
        let signs = uses.iter().rev().map(|own| u16::from(own.polarity == Polarity::Negative));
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

    // The polarities of a parameter depend on the declarations that it is passed to. So this iterates to a
    // fixed point: when a declaration gains a use, the declarations that mention it are read again.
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
            .map(|variable| parameters.iter().position(|own| Some(own.name) == variable.name));
        let (uses, body) = with_children(stated.scheme, &parameters.collect::<Option<Vec<_>>>()?)?;
        if uses != draft.uses {
            pending.extend(
                mentioners[index].iter().filter(|&&other| !std::mem::replace(&mut is_pending[other], true)),
            );
        }
        drafts[index] = Some(Shared { head: head(index, &uses), uses, body, is_recursive: false });
    }
    // Unfolding must meet only finitely many instances, so every recursive mention must pass on the same
    // arguments.
    for (index, mention) in in_cycles(count, &mentions) {
        drafts[*index].as_mut().filter(|_| mention.passes_parameters)?.is_recursive = true;
    }
    Some(drafts)
}

/// Whether a declaration's body is a record, a variant, a constructor with children, or an earlier shared
/// type. If it is not, the declaration is an alias.
fn starts_with_constructor(setting: Setting<'_>, family: &Family, index: usize) -> bool {
    match family.declarations[index].body.map(|body| &family.types[body].node) {
        Some(Written::Row(..) | Written::Con(..)) => true,
        Some(&Written::Named(name, _)) if family.find(name).is_none() => {
            match setting.environment.find_type(name, family.moment) {
                Some(earlier) => earlier.family.shared(earlier.index).is_some(),
                None => setting.names.of_name(name) == "list",
            }
        }
        _ => false,
    }
}

/// Lists the uses of the parameters in a body, and renumbers the body's variables to be indices into that
/// list. `parameters` maps each of the body's variables to its parameter. Returns `None` if the body cannot
/// be shared.
fn with_children(mut body: Scheme, parameters: &[usize]) -> Option<(Vec<ParameterUse>, Scheme)> {
    let used = |node: &super::scheme::PolarNode| {
        if let Polar::Var(variable) = node.term {
            Some(ParameterUse { parameter: parameters[variable as usize], polarity: node.polarity })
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
    (!has_join && !body.recursive && body.atoms.len() == 0 && uses.len() <= Head::MOST_VARIANCES)
        .then_some((uses, body))
}

/// The recursive mentions: those from which a chain of mentions leads back to the declaration that they are
/// in.
fn in_cycles(count: usize, mentions: &[(usize, Mention)]) -> impl Iterator<Item = &(usize, Mention)> {
    let mut edges: Vec<_> =
        mentions.iter().map(|(from, mention)| (*from as u32, mention.declaration as u32)).collect();
    edges.sort_unstable();
    let cycle = components(count, &edges);
    mentions.iter().filter(move |(from, mention)| cycle[*from] == cycle[mention.declaration])
}
