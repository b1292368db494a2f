//! Types with no rows, and the order between them.
//!
//! The labels are fixed up front, with one more that stands for all the others. A field is a pair of
//! plain types, presence and content: in a record `Pre τ` is (⊥, τ) and `Abs` is (⊤, ⊤); in a variant
//! they are (⊤, τ) and (⊥, ⊥). A record's `maybe τ` is (⊤, τ). A record or variant is then just a covariant constructor.

use std::collections::{BTreeSet, HashMap, HashSet};

pub type Id = usize;
pub type Field = [Id; 2];
type Set = BTreeSet<Id>;

pub const TOP: Id = 0;
pub const BOTTOM: Id = 1;
/// Sides, which index a variable's bounds: an output is read with its lower bounds, an input with its upper.
pub const OUTPUT: usize = 0;
pub const INPUT: usize = 1;

#[derive(Clone, Debug)]
pub enum Node {
    /// A join if its side is `OUTPUT`, else a meet. With no parts it is ⊥ or ⊤.
    Several(usize, Vec<Id>),
    Var([Vec<Id>; 2]),
    Constructor(&'static str, Vec<Id>),
}

pub struct Graph {
    pub nodes: Vec<Node>,
    labels: Vec<String>,
    known: HashMap<(Set, Set), bool>,
    assumed: Vec<(Set, Set)>,
    work: std::cell::Cell<usize>,
}

/// Deciding the order takes exponential time at worst; past a budget the graph unwinds with this.
struct GaveUp;

/// Runs a check: `Some(passed)`, or `None` if the oracle gave up on it.
pub fn attempt(check: impl FnOnce()) -> Option<bool> {
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(check)) {
        Err(payload) if payload.is::<GaveUp>() => None,
        outcome => Some(outcome.is_ok()),
    }
}

impl Graph {
    pub fn new(mut labels: Vec<String>) -> Self {
        labels.extend(["other one".into(), "`other one".into()]);
        labels.sort();
        labels.dedup();
        let nodes = vec![Node::Several(INPUT, vec![]), Node::Several(OUTPUT, vec![])];
        Self { nodes, labels, known: HashMap::new(), assumed: Vec::new(), work: 0.into() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn push(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn var(&mut self) -> Id {
        self.push(Node::Var(Default::default()))
    }

    pub fn function(&mut self, argument: Id, result: Id) -> Id {
        self.push(Node::Constructor("->", vec![argument, result]))
    }

    pub fn list(&mut self, item: Id) -> Id {
        self.push(Node::Constructor("list", vec![item]))
    }

    pub fn tuple(&mut self, parts: Vec<Id>) -> Id {
        self.push(Node::Constructor(["", "", "*2", "*3", "*4"][parts.len()], parts))
    }

    pub fn bounds(&mut self, var: Id, side: usize) -> &mut Vec<Id> {
        let Node::Var(bounds) = &mut self.nodes[var] else { panic!("not a variable") };
        &mut bounds[side]
    }

    pub fn labels(&self, shape: &str) -> Vec<String> {
        self.labels.iter().filter(|label| label.starts_with('`') == (shape == "variant")).cloned().collect()
    }

    pub fn labelled(&mut self, shape: &'static str, mut field: impl FnMut(&mut Self, &str) -> Field) -> Id {
        let parts = self.labels(shape).iter().flat_map(|label| field(self, label)).collect();
        self.push(Node::Constructor(shape, parts))
    }

    /// The field of a type that is written as a record or a variant.
    pub fn field(&self, ty: Id, shape: &str, label: &str) -> Option<Field> {
        let column = 2 * self.labels(shape).iter().position(|own| own == label)?;
        match &self.nodes[ty] {
            Node::Several(_, parts) if parts.len() == 1 => self.field(parts[0], shape, label),
            Node::Constructor(head, parts) if *head == shape => Some([parts[column], parts[column + 1]]),
            _ => None,
        }
    }

    pub fn below(&mut self, lhs: Id, rhs: Id) -> bool {
        self.sets_below(&[lhs].into(), &[rhs].into())
    }

    pub fn equal(&mut self, a: Id, b: Id) -> bool {
        self.below(a, b) && self.below(b, a)
    }

    /// Whether some choice of the `flexible` variables puts `general` below `specific`.
    pub fn subsumes(&mut self, general: Id, specific: Id, flexible: &dyn Fn(Id) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![(general, OUTPUT, Set::from([specific]))], HashSet::new());
        let mut faced: HashMap<Id, [Vec<Set>; 2]> = HashMap::new();
        while let Some((id, side, facing)) = pending.pop() {
            if !seen.insert((id, side, facing.clone())) {
                continue;
            }
            match self.nodes[id].clone() {
                Node::Var(bounds) if flexible(id) => {
                    pending.extend(bounds[side].iter().map(|&bound| (bound, side, facing.clone())));
                    faced.entry(id).or_default()[side].push(facing);
                }
                Node::Several(own, parts) if own == side || parts.len() == 1 => {
                    pending.extend(parts.iter().map(|&part| (part, side, facing.clone())))
                }
                Node::Constructor(head, parts) => {
                    for atoms in self.cases(&facing, side) {
                        let Some(others) = self.merged(&atoms, head) else { return false };
                        let side_of = |index: usize| side ^ usize::from(head == "->" && index == 0);
                        pending.extend(
                            others
                                .into_iter()
                                .enumerate()
                                .map(|(index, other)| (parts[index], side_of(index), other)),
                        );
                    }
                }
                _ if side == OUTPUT && self.sets_below(&[id].into(), &facing) => {}
                _ if side == INPUT && self.sets_below(&facing, &[id].into()) => {}
                _ => return false,
            }
        }
        faced.values().all(|[outputs, inputs]| {
            inputs.iter().all(|input| outputs.iter().all(|output| self.sets_below(input, output)))
        })
    }

    /// Whether the meet of `lhs` is below the join of `rhs`, given the variables' bounds.
    fn sets_below(&mut self, lhs: &Set, rhs: &Set) -> bool {
        let (lefts, rights) = (self.cases(lhs, INPUT), self.cases(rhs, OUTPUT));
        lefts.iter().all(|left| rights.iter().all(|right| self.atoms_below(left, right)))
    }

    fn spend(&self) {
        if self.work.replace(self.work.get() + 1) > 1_000_000 {
            std::panic::resume_unwind(Box::new(GaveUp));
        }
    }

    fn atoms_below(&mut self, lhs: &Set, rhs: &Set) -> bool {
        self.spend();
        let (pair, before) = ((lhs.clone(), rhs.clone()), self.assumed.len());
        if let Some(known) = self.known.get(&pair).copied().or((!lhs.is_disjoint(rhs)).then_some(true)) {
            return known;
        }
        self.known.insert(pair.clone(), true);
        self.assumed.push(pair.clone());
        let head = |&id: &Id| if let Node::Constructor(head, _) = self.nodes[id] { Some(head) } else { None };
        let heads: BTreeSet<&str> = lhs.iter().filter_map(head).collect();
        let holds = heads.into_iter().any(|head| {
            let Some((lefts, rights)) = self.merged(lhs, head).zip(self.merged(rhs, head)) else {
                return false;
            };
            let mut parts = lefts.iter().zip(&rights).enumerate();
            parts.all(|(index, (left, right))| {
                if head == "->" && index == 0 {
                    self.sets_below(right, left)
                } else {
                    self.sets_below(left, right)
                }
            })
        });
        if !holds {
            for pair in self.assumed.drain(before..) {
                self.known.remove(&pair);
            }
            self.known.insert(pair, false);
        }
        holds
    }

    /// A join (for `OUTPUT`) or meet as sets of variables and constructors; the other connective splits it into cases.
    fn cases(&self, set: &Set, side: usize) -> Vec<Set> {
        let (mut cases, mut open) = (Vec::new(), vec![(Set::new(), set.iter().copied().collect::<Vec<_>>())]);
        while let Some((mut seen, mut pending)) = open.pop() {
            self.spend();
            let Some(id) = pending.pop() else {
                seen.retain(|&id| !matches!(self.nodes[id], Node::Several(..)));
                cases.push(seen);
                continue;
            };
            match &self.nodes[id] {
                _ if !seen.insert(id) => {}
                Node::Several(own, parts) if *own != side => {
                    open.extend(parts.iter().map(|&part| (seen.clone(), [&pending[..], &[part]].concat())));
                    continue;
                }
                Node::Several(_, parts) => pending.extend(parts),
                Node::Var(bounds) => pending.extend(&bounds[side]),
                Node::Constructor(..) => {}
            }
            open.push((seen, pending));
        }
        cases
    }

    /// The parts of all the constructors with one head, position by position.
    fn merged(&self, atoms: &Set, head: &str) -> Option<Vec<Set>> {
        let all: Vec<&Vec<Id>> = atoms
            .iter()
            .filter_map(|&id| match &self.nodes[id] {
                Node::Constructor(own, parts) if *own == head => Some(parts),
                _ => None,
            })
            .collect();
        Some((0..all.first()?.len()).map(|index| all.iter().map(|parts| parts[index]).collect()).collect())
    }
}

pub fn present(shape: &str, content: Id) -> Field {
    [if shape == "record" { BOTTOM } else { TOP }, content]
}

pub fn optional(content: Id) -> Field {
    [TOP, content]
}

pub fn absent(shape: &str) -> Field {
    if shape == "record" { [TOP, TOP] } else { [BOTTOM, BOTTOM] }
}
