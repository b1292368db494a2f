//! Generalises the members of a large `let rec … and …` together.
//!
//! In `let rec f x = g x and g x = h x and h x = f x`, the type of each function reaches the bounds of all
//! three. So simplifying n such members one by one takes quadratic time, even if each result is small. This
//! module first simplifies the tuple of all their types, which walks the bounds only once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::infer::bindings::{Defined, NamedType};
use crate::infer::generalise::{NamedScheme, Schemes};
use crate::infer::observer::Observer;
use crate::infer::{Solved, Solver};
use crate::simplify::{Outer, recognise, reduce};
use crate::syntax::constructor::Head;
use crate::types::Level;
use crate::types::store::{Type, TypeTerm};

impl<O: Observer> Solver<'_, O> {
    /// Members of equal types share one scheme.
    pub(in crate::infer) fn generalise_group(&mut self, defined: &Defined) -> Solved<Schemes> {
        let types = self.simplify_together(&defined.iter().map(|entry| entry.ty).collect::<Vec<_>>())?;
        let mut known = FxHashMap::default();
        let schemes = defined.iter().zip(types).map(|(&NamedType { name, .. }, ty)| {
            let scheme =
                known.get(&ty).cloned().map_or_else(|| self.generalise(name, ty, None).map(Arc::new), Ok)?;
            known.insert(ty, Arc::clone(&scheme));
            Ok(NamedScheme { name, scheme })
        });
        schemes.collect()
    }

    /// Simplifies the tuple of all the types, and returns its parts. Generalising one of those parts then
    /// takes time in proportion to its own size.
    fn simplify_together(&mut self, types: &[Type]) -> Solved<Vec<Type>> {
        let tuple = self.store.construct(Head::Tuple(types.len() as u32), types);
        let tuple = reduce(tuple, Outer::Nothing, self.store, self.names, &mut self.fuel)?;
        let Some(mut scheme) = self.simplify(tuple, Outer::Nothing, None)? else { return Ok(types.into()) };
        recognise(&mut scheme, self.environment, &mut self.fuel)?;
        let tuple = self.instantiate(&scheme, Level::default())?.ty;
        Ok(if let TypeTerm::Con(_, parts) = self.store[tuple] { &self.store.parts[parts] } else { types }
            .into())
    }
}
