//! Finds where each variable of a level's scheme comes in, and which variables the definitions themselves need.
//!
//! Simplified together with its parts, `fun x y -> (x, y + 1)` is `'a -> 'b ∧ int -> 'a * int`, where the part `y` is
//! `'b`. The variable `'b` comes in at the input `'b ∧ int`, and is in no output of the definition. So it is there
//! only to tell what flows to `y`, and the definition's own type does without it.

use rustc_hash::FxHashMap;

use crate::types::Polarity;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};

/// A whole input or output of a scheme, with all the operands of its join or meet. It is for a scheme what
/// `simplify::flow::Port` is for an automaton.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Port {
    Node(NodeId),
    Slot(Slot),
}

#[derive(Clone, Default)]
pub struct Variable {
    pub inputs: Vec<Port>,
    outputs: Vec<Port>,
    /// The variable to write for it in a definition's type, or `None` if it is dropped there.
    pub kept: Option<u32>,
}

/// Each variable of a scheme, by its number. `definitions` are the nodes of the definitions' types.
pub fn variables(scheme: &Scheme, definitions: &[NodeId]) -> Vec<Variable> {
    let mut variables = vec![Variable::default(); scheme.quantified as usize];
    let mut note = |variable: u32, polarity, port| match polarity {
        Polarity::Negative => variables[variable as usize].inputs.push(port),
        Polarity::Positive => variables[variable as usize].outputs.push(port),
    };
    let (mut pending, mut seen) = (definitions.to_vec(), vec![false; scheme.nodes.len()]);
    while let Some(port) = pending.pop() {
        if std::mem::replace(&mut seen[port.index()], true) {
            continue;
        }
        let polarity = scheme.nodes[port].polarity;
        for &operand in scheme.operands(&port) {
            scheme.children(operand, |child| pending.push(child));
            match scheme.nodes[operand].term {
                Polar::Var(variable) => note(variable, polarity, Port::Node(port)),
                Polar::Row(_, entries, rest) => {
                    for slot in scheme.entries[entries].iter().map(|entry| entry.1).chain([rest]) {
                        for &atom in &scheme.atoms[slot.atoms] {
                            if let Atom::Quantified(variable) = atom {
                                note(variable, polarity, Port::Slot(slot));
                            }
                        }
                    }
                }
                _ => {}
            }
        }
    }
    choose_kept(&mut variables);
    variables
}

/// Keeps the variables that reach an output. For the sake of the parts, the simplifier may have used two variables
/// where the definition needs only one, so some are merged:
///
/// - Variables with the same inputs: `'a ∧ 'b -> 'a * 'b` becomes `'a -> 'a * 'a`.
/// - Otherwise, variables with the same outputs: `'a -> 'b -> 'a ∨ 'b` becomes `'a -> 'a -> 'a`.
fn choose_kept(variables: &mut [Variable]) {
    let mut by_inputs: FxHashMap<&[Port], Vec<u32>> = FxHashMap::default();
    for (variable, number) in variables.iter().zip(0..).filter(|(variable, _)| !variable.outputs.is_empty()) {
        by_inputs.entry(&variable.inputs).or_default().push(number);
    }
    let mut by_outputs = FxHashMap::default();
    let choose = |(variable, number): (_, u32)| {
        let Variable { inputs, outputs, .. }: &Variable = variable;
        match by_inputs.get(&inputs[..]).filter(|_| !outputs.is_empty())?[..] {
            [first, _, ..] => Some(first),
            _ => Some(*by_outputs.entry(outputs).or_insert(number)),
        }
    };
    let kept: Vec<_> = variables.iter().zip(0..).map(choose).collect();
    variables.iter_mut().zip(kept).for_each(|(variable, kept)| variable.kept = kept);
}
