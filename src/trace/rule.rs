//! The rule that a step applies, and the sentence that the stepper and the HTML page show for it.
//!
//! For example, the step `constrain int ≤ α` has the rule `LowerBound`. That identifier is stored in
//! JSON traces, so it must not change.

use serde::{Deserialize, Serialize};

use crate::syntax::term::{Others, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    Literal,
    Name,
    Function,
    Application,
    Let,
    LetRec,
    If,
    Record,
    ExactRecord,
    Select,
    Default,
    AsOption,
    Extend,
    ExtendInside,
    Restrict,
    Tag,
    Match,
    Operator,
    Annotation,
    Cases,
    Tuple,
    List,
    Cons,
    Infix,
    Assert,
    Result,
    Bind,
    Trivial,
    Functions,
    Parts,
    Rows,
    Contents,
    Operands,
    LowerBound,
    UpperBound,
    TooDeep,
    Reread,
    Cached,
    Clash,
    Expand,
    Extrude,
    Copy,
    Generalise,
    Instantiate,
    Subsume,
    Determinise,
    Flow,
    Contract,
    Cover,
    Minimise,
    Fallback,
}

impl Rule {
    pub fn of_term(term: &Term) -> Self {
        match term {
            Term::Literal(_) => Self::Literal,
            Term::Name(..) => Self::Name,
            Term::Fun(..) => Self::Function,
            Term::App(..) => Self::Application,
            Term::Let(group, _) if group.recursive => Self::LetRec,
            Term::Let(..) => Self::Let,
            Term::If(..) => Self::If,
            Term::Record(_, Others::Unknown) => Self::Record,
            Term::Record(_, Others::Missing) => Self::ExactRecord,
            Term::Optional(_, entry) if entry.value.is_some() => Self::Default,
            Term::Optional(..) => Self::AsOption,
            Term::Select(..) => Self::Select,
            Term::Extend(..) => Self::Extend,
            Term::ExtendInside(..) => Self::ExtendInside,
            Term::Restrict(..) => Self::Restrict,
            Term::Tag(..) => Self::Tag,
            Term::Match(..) => Self::Match,
            Term::Binary(..) | Term::Negate(..) => Self::Operator,
            Term::Cases(_) => Self::Cases,
            Term::Tuple(_) => Self::Tuple,
            Term::List(_) => Self::List,
            Term::Cons(..) => Self::Cons,
            Term::Infix(..) => Self::Infix,
            Term::Assert(_) => Self::Assert,
            Term::Annotate(..) => Self::Annotation,
        }
    }

    /// Its name beside the bar of an inference rule: `T-` for typing and `S-` for subtyping. It is empty for a
    /// step that is only ever a part of the rule around it, such as a result.
    pub fn name(self) -> &'static str {
        match self {
            Self::Literal => "T-Lit",
            Self::Name => "T-Var",
            Self::Function => "T-Abs",
            Self::Application => "T-App",
            Self::Let => "T-Let",
            Self::LetRec => "T-LetRec",
            Self::If => "T-If",
            Self::Record => "T-Rcd",
            Self::ExactRecord => "T-Exact",
            Self::Select => "T-Proj",
            Self::Default => "T-Default",
            Self::AsOption => "T-Option",
            Self::Extend => "T-Ext",
            Self::ExtendInside => "T-ExtInside",
            Self::Restrict => "T-Restrict",
            Self::Tag => "T-Tag",
            Self::Match => "T-Match",
            Self::Operator => "T-Op",
            Self::Annotation => "T-Ann",
            Self::Cases => "T-Function",
            Self::Tuple => "T-Tuple",
            Self::List => "T-List",
            Self::Cons => "T-Cons",
            Self::Infix => "T-Infix",
            Self::Assert => "T-Assert",
            Self::Trivial => "S-Trivial",
            Self::Functions => "S-Fun",
            Self::Parts => "S-Parts",
            Self::Rows => "S-Row",
            Self::Contents => "S-Maybe",
            Self::Operands => "S-Split",
            Self::LowerBound => "S-Lower",
            Self::UpperBound => "S-Upper",
            Self::TooDeep => "S-Extrude",
            Self::Reread => "S-Reread",
            Self::Cached => "S-Cached",
            Self::Clash => "Clash",
            Self::Expand => "Expand",
            Self::Extrude => "Extrude",
            Self::Generalise => "Generalise",
            Self::Result
            | Self::Bind
            | Self::Copy
            | Self::Instantiate
            | Self::Subsume
            | Self::Determinise
            | Self::Flow
            | Self::Contract
            | Self::Cover
            | Self::Minimise
            | Self::Fallback => "",
        }
    }

    pub fn sentence(self) -> &'static str {
        match self {
            Self::Literal => "A literal has a fixed type, such as int for 1.",
            Self::Name => "A name has the type that it was given where it was bound.",
            Self::Function => "A function's parameter gets a fresh variable, and then its body is typed.",
            Self::Application => {
                "The term that is called must be a function from the argument's type to a fresh variable."
            }
            Self::Let => {
                "A let types its right side one level deeper, generalises it, and then types its body."
            }
            Self::LetRec => "A let rec gives its name a fresh variable, which its right side must flow into.",
            Self::If => "The condition must be a bool, and both branches flow into a fresh result.",
            Self::Record => "A record literal has just its fields; every other label is abs.",
            Self::Select => "Selection needs a record that has this field. Its other fields do not matter.",
            Self::ExactRecord => {
                "An exact record has just its fields; every other label is known to be missing."
            }
            Self::Default => {
                "The field may be missing; its content and the default both flow into a fresh result."
            }
            Self::AsOption => "The field may be missing; the result is an option of its content.",
            Self::Extend => {
                "Extension takes any record. The result has the new field, and keeps all the other fields."
            }
            Self::ExtendInside => {
                "Nested update needs a record at each step of the path, and each keeps its other fields."
            }
            Self::Restrict => {
                "Restriction takes any record. The result has abs at this label, and keeps all the other fields."
            }
            Self::Tag => "A tagged value is a variant with that one tag.",
            Self::Match => {
                "The value must have the shape that the patterns give it, and each arm flows into a fresh result."
            }
            Self::Operator => "Each operand must have the type that the operator takes.",
            Self::Annotation => "The term is typed, checked against the stated type, and then has that type.",
            Self::Cases => {
                "The function takes what its patterns describe, and each arm flows into a fresh result."
            }
            Self::Tuple => "A tuple has the types of its parts; with none it is the empty record.",
            Self::List => "Each item flows into a fresh variable, and the list is a list of that.",
            Self::Cons => "The head flows into a fresh variable, and the tail must be a list of that.",
            Self::Infix => "The operator must be a function of its two operands, with a fresh result.",
            Self::Assert => "The condition must be a bool; `assert false` has no value, so its type is ⊥.",
            Self::Result => "The call returns this.",
            Self::Bind => "The name gets this type, which all its uses share.",
            Self::Trivial => "This constraint always holds, so there is nothing to do.",
            Self::Functions => {
                "Between functions, the arguments are compared backwards and the results forwards."
            }
            Self::Parts => "Lists are compared by their items, and tuples part by part.",
            Self::Rows => {
                "Rows are given the same labels, and then compared label by label and tail against tail."
            }
            Self::Contents => {
                "The field on the right is optional, so only the contents are compared; abs may hold anything."
            }
            Self::Operands => {
                "A join is below a type if each part is, and a meet is above it if each part is."
            }
            Self::LowerBound => {
                "The variable records a lower bound, which must then fit each of its upper bounds."
            }
            Self::UpperBound => {
                "The variable records an upper bound, which each of its lower bounds must then fit."
            }
            Self::TooDeep => {
                "The bound has variables of a deeper level than the variable that it bounds, so it is extruded first."
            }
            Self::Reread => {
                "A row variable here has been expanded, so the type is read again through the expansion."
            }
            Self::Cached => {
                "This pair has been seen before, so there is nothing to do; this is what ends cycles."
            }
            Self::Clash => {
                "What is given, on the left, is not what is needed, on the right. So the term has no type."
            }
            Self::Expand => {
                "The row lacks some labels, so its variable is replaced everywhere by those fields and a fresh tail."
            }
            Self::Extrude => {
                "The type is copied to a shallower level, so that no generalised variable escapes its let."
            }
            Self::Copy => "A deep variable gets a shallow copy, tied to it by a bound.",
            Self::Generalise => "The variables that belong to this definition alone become polymorphic.",
            Self::Instantiate => "Each use of a name copies its scheme, with fresh variables.",
            Self::Subsume => "The inferred type must be at least as general as the stated one.",
            Self::Determinise => {
                "Each variable is read with its bounds, and the constructors that meet are merged."
            }
            Self::Flow => {
                "A variable in an input and an output is a flow; those that constructors imply are dropped."
            }
            Self::Contract => "A label that behaves just like its row's tail is folded back into the tail.",
            Self::Cover => "A few variables are chosen to stand for all the flows.",
            Self::Minimise => "Equal parts are shared, and recursive types are rolled up.",
            Self::Fallback => "Merging would take too long, so the type is kept as the bounds give it.",
        }
    }
}
