//! Repairs for `::` in the place of `@` and the reverse, for `[h :: t]`, and for `[a, b]`.

use super::arity::Functions;
use super::{Cause, Repair, Repairer};
use crate::explain::focus::spine;
use crate::syntax::diagnostic::{Advice, Edit, Mark, MarkRole, clip};
use crate::syntax::pattern::Pattern;
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};

impl Repairer<'_> {
    /// `story` has the places of an error's story. With none, the statement has a type, and only `::` is suspect.
    pub(super) fn join_lists(
        &self,
        functions: &Functions<'_>,
        story: Option<&[Span]>,
        repairs: &mut Vec<Repair>,
    ) {
        let tree = self.tree();
        let is_near = |id| story.is_some_and(|story| story.iter().any(|&span| self.span(id).contains(span)));
        let is_recursive_call =
            |id| matches!(tree.term(id), Term::App(..)) && functions.is_own_name(spine(tree, id).0);
        let mut less_likely = Vec::new();
        for id in tree.terms.ids() {
            match *tree.term(id) {
                _ if repairs.len() + less_likely.len() >= self.room() => break,
                Term::Cons(head, tail) if is_recursive_call(head) => {
                    repairs.extend(self.accumulate(id, [head, tail], functions));
                    self.append(id, [head, tail], true, repairs)
                }
                Term::Cons(head, tail)
                    if story.is_none() && matches!(tree.term(head), Term::List(_) | Term::App(..)) =>
                {
                    self.append(id, [head, tail], true, repairs)
                }
                Term::Cons(head, tail) if self.may_be_list(head) && (story.is_none() || is_near(id)) => {
                    self.append(id, [head, tail], story.is_none(), &mut less_likely)
                }
                Term::Infix(operator, left, right)
                    if self.source.slice(self.span(operator)) == "@" && is_near(id) =>
                {
                    let lead = "`@` joins two lists; to add one item";
                    less_likely.push(self.repair(lead, id, self.span(operator), "::".into()));
                    less_likely.push(self.repair(
                        lead,
                        id,
                        self.outer(right),
                        format!("[{}]", self.text(right)),
                    ));
                    less_likely.push(self.repair(
                        lead,
                        id,
                        self.outer(left),
                        format!("[{}]", self.text(left)),
                    ));
                }
                _ => {}
            }
        }
        repairs.append(&mut less_likely);
    }

    /// `h :: t` for `[h :: t]`, in a pattern or in a term.
    pub(super) fn drop_brackets(&self, repairs: &mut Vec<Repair>) {
        let tree = self.tree();
        let patterns = tree.patterns.iter().filter_map(|own| match own.node {
            Pattern::List(ref items) if let [only] = items[..] => {
                matches!(tree.pattern(only), Pattern::Cons(..))
                    .then_some((own.span, tree.patterns[only].span))
            }
            _ => None,
        });
        let terms = tree.terms.iter().filter_map(|own| match own.node {
            Term::List(ref items) if let [only] = items[..] => {
                matches!(tree.term(only), Term::Cons(..)).then_some((own.span, self.span(only)))
            }
            _ => None,
        });
        for (list, item) in patterns.chain(terms).take(self.room()) {
            let (place, replacement) = (self.place(list), format!("({})", self.source.slice(item)));
            let help = format!("`::` needs no square brackets: `{}`", clip(&replacement, 70));
            let mark = Mark {
                place,
                message: "this is a list whose only item is a list".into(),
                role: MarkRole::Fault,
            };
            repairs.push(Repair {
                advice: Advice::new(help).edit(place, &*replacement),
                trial: Edit { place, replacement },
                shown: place,
                cause: Some(Cause {
                    message: "these brackets put a list inside another list".into(),
                    marks: vec![mark],
                }),
            });
        }
    }

    /// `[a; b]` for `[a, b]`.
    pub(super) fn separate_items(&self, repairs: &mut Vec<Repair>) {
        for id in self.tree().terms.ids() {
            let Term::List(items) = self.tree().term(id) else { continue };
            for &item in items {
                if let Term::Tuple(parts) = self.tree().term(item)
                    && parts.len() > 1
                    && self.outer(item) == self.span(item)
                    && repairs.len() < self.room()
                {
                    let parts: Vec<&str> = parts.iter().map(|&part| self.text(part)).collect();
                    let lead = "a list separates its items with `;`, and `,` makes a tuple";
                    repairs.push(self.repair(lead, id, self.span(item), parts.join("; ")));
                }
            }
        }
    }

    /// In `loop rest (x :: acc)` with the parentheses left out, `::` follows a recursive call too. It is told by `acc`,
    /// which is the parameter that `x` has taken the place of.
    fn accumulate(&self, id: TermId, [call, tail]: [TermId; 2], functions: &Functions<'_>) -> Option<Repair> {
        let (callee, arguments) = spine(self.tree(), call);
        let last = *arguments.last().filter(|_| functions.is_parameter(tail, callee, arguments.len() - 1))?;
        let span =
            Some(self.outer(last).to(self.outer(tail))).filter(|_| self.outer(call) == self.span(call))?;
        let mark = Mark {
            place: self.place(self.span(call)),
            message: "the call ends here".into(),
            role: MarkRole::Fault,
        };
        Some(Repair {
            cause: Some(Cause {
                message: "this `::` takes the result of the call, not its last argument".into(),
                marks: vec![mark],
            }),
            ..self.repair(
                "the argument needs parentheses",
                id,
                span,
                format!("({})", self.source.slice(span)),
            )
        })
    }

    fn may_be_list(&self, id: TermId) -> bool {
        use Term::*;
        !matches!(
            self.tree().term(id),
            Literal(_) | Tuple(_) | Record(_) | Tag(..) | Fun(..) | Cases(_) | Binary(..)
        )
    }

    /// `front @ back` and `front @ [back]` for `front :: back`. `is_sure` tells whether `front` is surely meant as a list.
    fn append(&self, id: TermId, [front, back]: [TermId; 2], is_sure: bool, repairs: &mut Vec<Repair>) {
        let between = Span { start: self.outer(front).end, end: self.outer(back).start };
        let Some(operator) = self.source.find_operator("::", between) else { return };
        let mut both = [
            self.repair("`::` puts one item before a list; to join two lists", id, operator, "@".into()),
            self.repair(
                "`::` puts one item before a list; to put one after",
                id,
                operator.to(self.outer(back)),
                format!("@ [{}]", self.text(back)),
            ),
        ];
        // In `h :: t -> rev t :: h`, both have a type. The pattern tells that `h` is one item.
        let is_item = |binder| {
            self.tree().patterns.iter().any(|own| match &own.node {
                Pattern::Cons(head, _) => *head == binder,
                Pattern::Tuple(parts) => parts.contains(&binder),
                _ => false,
            })
        };
        if matches!(*self.tree().term(back), Term::Name(_, Some(binder)) if is_item(binder)) {
            both.reverse();
        }
        let mark =
            |role, span, message: &str| Mark { place: self.place(span), message: message.into(), role };
        let cause = || Cause {
            message: "the left side of this `::` is a whole list, where one item should be".into(),
            marks: vec![
                mark(MarkRole::Origin, self.span(front), "this is a list"),
                mark(MarkRole::Fault, operator, "but `::` makes it one item of another list"),
            ],
        };
        repairs.extend(both.map(|repair| Repair { cause: is_sure.then(cause), ..repair }));
    }
}
