//! Checks the declarations of one `type` statement, which together make a [`Family`].
//!
//! For example, `type t = int and t = bool` declares a name twice, and the abstract `type 'a box` does not
//! say whether its parameter is an input or an output.

use std::sync::Arc;

use super::Polarity;
use super::declared::share;
use super::environment::Family;
use super::resolve::Setting;
use super::stated::read;
use crate::base::limits::Fuel;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{Advice, ErrorKind, Fallible, Problem, quote};
use crate::syntax::scope::{repeated, twice};
use crate::syntax::source::Span;
use crate::syntax::written::{Declaration, WrittenTypes};

/// Checks the declarations of one statement. Each must be a valid type, either as an output or as an input.
pub fn family(
    setting: Setting<'_>,
    declarations: &Arc<[Declaration]>,
    types: &WrittenTypes,
    fuel: &mut Fuel,
) -> Fallible<Family> {
    let Setting { names, source, moment, .. } = setting;
    let mut family = Family::new(Arc::clone(declarations), types.clone(), moment);
    let own = family.declarations.iter().map(|own| (own.name, own.span));
    let parameters = || {
        family.declarations.iter().find_map(|own| {
            repeated(
                own.parameters
                    .iter()
                    .filter(|own| names.of_name(own.name) != "_")
                    .map(|own| (own.name, own.span)),
            )
        })
    };
    if let Some((name, first, second)) = repeated(own).or_else(parameters) {
        return Err(twice(
            source,
            format!("{} is declared twice", quote(names.of_name(name))),
            first,
            second,
        ));
    }
    declarations.iter().try_for_each(|declaration| check_head(declaration, setting))?;
    family.shared = share(setting, &family).unwrap_or_default();
    for (index, Declaration { span, .. }) in declarations.iter().enumerate() {
        let resolved = setting.resolve_declared(&family, index)?;
        // A node is resolved and read here, and again for printing, which together costs about as much as eight steps.
        fuel.burn(8 * resolved.types.len()).map_err(|limit| Problem::limit(limit, span.of(source)))?;
        read(setting, &resolved, Polarity::Positive, false)
            .or_else(|problem| read(setting, &resolved, Polarity::Negative, false).or(Err(problem)))?;
    }
    Ok(family)
}

/// Checks what stands before a declaration's `=`.
fn check_head(declaration: &Declaration, Setting { names, source, .. }: Setting<'_>) -> Fallible<()> {
    let (name, parameters) = (names.of_name(declaration.name), &declaration.parameters);
    let refuse = |span: Span, message: String| Problem::new(ErrorKind::Type, span.of(source), message);
    if ["top", "bot", "abs", "where", "_"].contains(&name) {
        let problem = refuse(declaration.span, "this word has a meaning of its own in types".into());
        Err(problem.fault("choose another name"))
    } else if declaration.body.is_some() || declaration.abstract_head().is_some() {
        Ok(())
    } else if let Some(bare) = parameters.iter().find(|own| own.variance.is_none()) {
        let (own, start) = (names.of_name(bare.name), bare.span.of(source).start());
        let help = format!(
            "write `+{own}` if a `{name}` only gives such values, and `-{own}` if it only takes them. If it does \
             both, use one parameter for each: `type (-'w, +'r) {name}` is written with `'w` and read as `'r`"
        );
        Err(refuse(bare.span, format!("the parameter {} of an abstract type needs a variance", quote(own)))
            .fault("there is no definition to work it out from")
            .advise(Advice::new(help).edit(start, "+").edit(start, "-")))
    } else {
        let message = format!("an abstract type can have at most {} parameters", Head::MOST_VARIANCES);
        Err(refuse(declaration.span, message).fault(format!("this has {}", parameters.len())))
    }
}
