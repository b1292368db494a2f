//! Repairs for slips with lists: `::` in place of `@` and the reverse, square brackets around `::`, and a
//! wrong or missing `;`.
//!
//! For example, `rev t :: [h]` becomes `rev t @ [h]`, and `[1, 2]` becomes `[1; 2]`.

use super::{Evidence, Repair, Repairer, Retelling};
use crate::syntax::diagnostic::{MarkRole, clip};
use crate::syntax::part::Part;
use crate::syntax::pattern::Pattern;
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};

impl Repairer<'_> {
    pub(super) fn mend_list(&self, part: Part, repairs: &mut Vec<Repair>) {
        let tree = self.tree;
        match part {
            Part::Pattern(id) => {
                if let Pattern::List(items) = tree.pattern(id)
                    && let [only] = items[..]
                    && matches!(tree.pattern(only), Pattern::Cons(..))
                {
                    repairs.push(self.drop_brackets(part, only.into()));
                }
            }
            Part::Term(id) => match *tree.term(id) {
                Term::List(ref items) => {
                    if let [only] = items[..]
                        && matches!(tree.term(only), Term::Cons(..))
                    {
                        repairs.push(self.drop_brackets(part, only.into()));
                    }
                    items.iter().for_each(|&item| self.separate(id, item, repairs));
                }
                Term::Cons(head, tail) => {
                    repairs.extend(self.accumulate(id, [head, tail]));
                    self.append(id, [head, tail], repairs);
                }
                Term::Infix(operator, left, right) if self.text(operator) == "@" => {
                    let (lead, shown) = ("`@` joins two lists; to add one item", self.span(id));
                    repairs.push(self.repair(lead, shown, self.span(operator), "::".into()));
                    for own in [right, left] {
                        let replacement = format!("[{}]", self.as_item(own));
                        repairs.push(
                            self.repair(lead, shown, self.outer(own), replacement)
                                .with_evidence(Evidence::Fair),
                        );
                    }
                }
                _ => {}
            },
        }
    }

    /// `[h :: t]` becomes `(h :: t)`.
    fn drop_brackets(&self, list: Part, item: Part) -> Repair {
        let (span, replacement) = (self.span(list), format!("({})", self.source.slice(self.span(item))));
        let retelling = Retelling {
            message: "these brackets put a list inside another list".into(),
            marks: vec![self.mark(MarkRole::Fault, span, "this is a list whose only item is a list")],
        };
        Repair {
            retelling: Some(retelling),
            ..self.repair("`::` needs no square brackets", span, span, replacement)
        }
    }

    /// `[a, b]` and `[a b]` become `[a; b]`.
    fn separate(&self, list: TermId, item: TermId, repairs: &mut Vec<Repair>) {
        let (shown, span) = (self.span(list), self.span(item));
        match self.tree.term(item) {
            _ if self.outer(item) != span => {}
            Term::Tuple(parts) if parts.len() > 1 => {
                let parts: Vec<&str> = parts.iter().map(|&part| self.text(part)).collect();
                let lead = "a list separates its items with `;`, and `,` makes a tuple";
                repairs.push(self.repair(lead, shown, span, parts.join("; ")));
            }
            _ => {
                let Some(call) = self.call(item) else { return };
                for &before in [call.callee].iter().chain(&call.arguments).take(call.arguments.len()) {
                    let gap = Span { start: self.outer(before).end, ..self.outer(before) };
                    repairs.push(self.repair(
                        "is a `;` missing? This would type-check",
                        span,
                        gap,
                        ";".into(),
                    ));
                }
            }
        }
    }

    /// `loop rest x :: acc` becomes `loop rest (x :: acc)`. The sign of this slip is that the right side of `::`
    /// is the parameter `acc`, and `x` stands in that parameter's place in the recursive call.
    fn accumulate(&self, id: TermId, [call, tail]: [TermId; 2]) -> Option<Repair> {
        let call =
            self.call(call).filter(|own| self.is_recursive(own) && self.outer(call) == self.span(call))?;
        let is_parameter = self.functions.is_parameter(tail, call.callee, call.arguments.len() - 1);
        let span = self.outer(*call.arguments.last().filter(|_| is_parameter)?).to(self.outer(tail));
        let retelling = Retelling {
            message: "this `::` takes the result of the call, not its last argument".into(),
            marks: vec![self.mark(MarkRole::Fault, self.span(call.id), "the call ends here")],
        };
        let replacement = format!("({})", self.source.slice(span));
        let repair = self.repair("the argument needs parentheses", self.span(id), span, replacement);
        Some(Repair { retelling: Some(retelling), ..repair })
    }

    /// `front :: back` becomes `front @ back` or `front @ [back]`.
    fn append(&self, id: TermId, [front, back]: [TermId; 2], repairs: &mut Vec<Repair>) {
        let (shown, between) =
            (self.span(id), Span { start: self.outer(front).end, end: self.outer(back).start });
        let Some(operator) = self.source.find_operator("::", between) else { return };
        let mut both = [
            self.repair("`::` puts one item before a list; to join two lists", shown, operator, "@".into()),
            self.repair(
                "`::` puts one item before a list; to put one after",
                shown,
                operator.to(self.outer(back)),
                format!("@ [{}]", self.as_item(back)),
            ),
        ];
        // The other order has the same type, and only the user knows which is meant.
        both[1].advice.help += &format!(
            ". Or swap the two sides: `{}`",
            clip(&format!("{} :: {}", self.text(back), self.text(front)), 70)
        );
        // In `h :: t -> rev t :: h`, both repairs give a type. The pattern shows that `h` is one item, so
        // `@ [h]` comes first.
        let is_item = |binder| {
            self.tree.patterns.iter().any(|own| match &own.node {
                Pattern::Cons(head, _) => *head == binder,
                Pattern::Tuple(parts) => parts.contains(&binder),
                _ => false,
            })
        };
        if matches!(*self.tree.term(back), Term::Name(_, Some(binder)) if is_item(binder)) {
            both.reverse();
        }
        let retelling = || Retelling {
            message: "the left side of this `::` is a whole list, where one item should be".into(),
            marks: vec![
                self.mark(MarkRole::Origin, self.span(front), "this is a list"),
                self.mark(MarkRole::Fault, operator, "but `::` makes it one item of another list"),
            ],
        };
        // A bare name on the left may well be an item, and the mistake somewhere else.
        let evidence =
            if matches!(self.tree.term(front), Term::Name(..)) { Evidence::Fair } else { Evidence::Strong };
        repairs.extend(both.map(|repair| Repair { retelling: Some(retelling()), evidence, ..repair }));
    }
}
