//! Finds where each variable of a level's scheme comes in, and which variables the definitions themselves need.
//!
//! Simplified together with its parts, `fun x y -> (x, y + 1)` is `'a -> 'b ∧ int -> 'a * int`, where the part `y` is
//! `'b`. The variable `'b` comes in at the input `'b ∧ int`, and is in no output of the definition. So it is there
//! only to tell what flows to `y`, and the definition's own type does without it.

use rustc_hash::FxHashMap;

use crate::types::Polarity;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};

/// A whole input or output of a scheme, with all the operands of its join or meet.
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

/// Keeps the variables that reach an output. Parts may have made the simplifier use two variables where the
/// definition needs one, as in `'a ∧ 'b -> 'a * 'b`. So variables with the same inputs become one, and of the others,
/// so do those with the same outputs.
fn choose_kept(variables: &mut [Variable]) {
    let (mut by_inputs, mut by_outputs) = (FxHashMap::default(), FxHashMap::default());
    let needed = || variables.iter().zip(0..).filter(|own| !own.0.outputs.is_empty());
    for (variable, number) in needed() {
        by_inputs.entry(&variable.inputs).or_insert((number, 0)).1 += 1;
    }
    let kept: Vec<(u32, u32)> = needed()
        .map(|(variable, number)| match by_inputs[&variable.inputs] {
            (_, 1) => (number, *by_outputs.entry(&variable.outputs).or_insert(number)),
            (first, _) => (number, first),
        })
        .collect();
    kept.into_iter().for_each(|(number, kept)| variables[number as usize].kept = Some(kept));
}
