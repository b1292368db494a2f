//! Help for a call that fails, found by trying likely repairs: a repair is offered only if the statement then has a type.

use super::Retyper;
use super::focus::spine;
use crate::base::limits::Fuel;
use crate::infer::observer::Silent;
use crate::infer::typer::{Context, Typer};
use crate::syntax::print_term::TermPrinter;
use crate::syntax::source::Spanned;
use crate::syntax::term::{Statement, Term, TermId, Tree};
use crate::types::environment::Moment;

/// The most arguments of a call, and the most terms of a statement, that repairs are tried for.
const MOST_ARGUMENTS: usize = 5;
const MOST_TERMS: usize = 5_000;

impl Retyper<'_> {
    pub(super) fn repair(
        &mut self,
        statement: &Statement,
        mut call: TermId,
        moment: Moment,
        steps: u64,
    ) -> Option<String> {
        let tree = Some(&statement.tree)
            .filter(|tree| tree.terms.len() <= MOST_TERMS && matches!(tree.term(call), Term::App(..)))?;
        while let Some(outer) =
            tree.terms.ids().find(|&id| matches!(tree.term(id), Term::App(callee, _) if *callee == call))
        {
            call = outer;
        }
        let (callee, arguments) = Some(spine(tree, call)).filter(|spine| spine.1.len() <= MOST_ARGUMENTS)?;
        repairs(tree, &arguments).into_iter().find_map(|(repair, advice)| {
            let (mut tree, mut arguments, span) = (tree.clone(), arguments.clone(), tree.terms[call].span);
            let mut push = |node| tree.terms.push(Spanned { node, span });
            match repair {
                Repair::Payload(index, tag) => drop(arguments.splice(index..index + 2, [push(tag)])),
                Repair::Swap(first, second) => arguments.swap(first, second),
                Repair::Spread(index, parts) => drop(arguments.splice(index..=index, parts)),
                Repair::Gather => arguments = vec![push(Term::Tuple(arguments))],
            }
            let repaired =
                arguments.into_iter().fold(callee, |function, argument| push(Term::App(function, argument)));
            tree.terms[call].node = tree.term(repaired).clone();
            let mut solver = self.workspace.solver(
                (&self.reader.names, self.environment),
                self.shortcuts,
                Fuel::new(steps, self.interrupt),
                Silent,
            );
            let context = Context { environment: self.environment, moment, unfolded: None };
            Typer::new(&mut solver, &tree, context).statement(&statement.form).ok()?;
            Some(format!("{advice}: `{}`", TermPrinter::new(&tree, &self.reader.names, 70).term(call)))
        })
    }
}

enum Repair {
    /// The tag at this index takes the next argument, and becomes this term.
    Payload(usize, Term),
    Swap(usize, usize),
    Spread(usize, Vec<TermId>),
    Gather,
}

fn repairs(tree: &Tree, arguments: &[TermId]) -> Vec<(Repair, &'static str)> {
    let mut repairs = Vec::new();
    for (index, &argument) in arguments.iter().enumerate() {
        match (tree.term(argument), arguments.get(index + 1)) {
            (Term::Tag(tag, None), Some(&payload)) => repairs.push((
                Repair::Payload(index, Term::Tag(*tag, Some(payload))),
                "a tag with a payload needs parentheses",
            )),
            (Term::Tuple(parts), _) if parts.len() > 1 => {
                repairs.push((Repair::Spread(index, parts.clone()), "pass the arguments one by one"))
            }
            _ => {}
        }
    }
    let pairs =
        (0..arguments.len()).flat_map(|second| (0..second).map(move |first| Repair::Swap(first, second)));
    repairs.extend(pairs.map(|swap| (swap, "are the arguments swapped? This has a type")));
    repairs.extend((arguments.len() > 1).then_some((Repair::Gather, "pass the arguments as one tuple")));
    repairs
}
