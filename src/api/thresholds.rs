//! The ways that inference takes for large inputs, forced on small ones. The test is here, not under `tests`,
//! because thresholds are no part of the library's interface.

use super::Session;
use crate::base::limits::Thresholds;
use crate::generator::generate::{generate, seeds};
use crate::generator::term::{Dialect, Spelling};

#[test]
fn lower_thresholds_change_no_type() {
    let usual = Thresholds::default();
    // Each with whether the type must also be spelt alike.
    let ways = [
        (Thresholds { bounds: 0, terms: 0, ..usual }, true),
        (Thresholds { state: 0, group: 1, ..usual }, true),
        (Thresholds { bounds: 1, terms: 0, state: 0, group: 1, ..usual }, true),
        (Thresholds { cover: 0, ..usual }, false),
        (Thresholds { work: 30, work_per_part: 0, ..usual }, false),
    ];
    let (mut plain, mut forced, mut respelt) = (Session::new(), Session::new(), [0; 5]);
    for (seed, dialect) in seeds(4_000).flat_map(|seed| Dialect::BOTH.map(|dialect| (seed, dialect))) {
        let text = Spelling::Plain.term(&generate(seed, dialect));
        let expected = plain.type_of(&text).map(|ty| ty.to_string()).map_err(|error| error.kind);
        for (way, (thresholds, is_exact)) in ways.into_iter().enumerate() {
            forced.engine.workspace.thresholds = thresholds;
            let found = forced.type_of(&text).map(|ty| ty.to_string()).map_err(|error| error.kind);
            match (&found, &expected) {
                _ if found == expected => {}
                // An annotation's check has no fallback.
                (Err(crate::ErrorKind::Limit), _) if thresholds.work < usual.work => {}
                (Ok(a), Ok(b)) if !is_exact => {
                    let is_same = a.contains('…')
                        || (plain.subsumes(a, b) == Ok(true) && plain.subsumes(b, a) == Ok(true));
                    assert!(is_same, "seed {seed}, {thresholds:?}: {text} has {a}, not {b}");
                    respelt[way] += 1;
                }
                _ => assert_eq!(found, expected, "seed {seed}, {thresholds:?}: {text}"),
            }
        }
    }
    assert!(respelt[3] > 0 && respelt[4] > 0, "some way was never taken: {respelt:?}");
}
