//! What can be told of an export without SPIN.

use crate::cases::{CASES, SPINNER, network, smallest};
use burstcheck_checker::promela::export;
use burstcheck_models::Property;

#[test]
fn every_row_has_one_option_and_every_property_a_check_unless_it_is_waived() {
    for &case in CASES {
        let network = network(case);
        let model = export(&network);
        let rows = network.protocol().machines().iter().map(|machine| machine.rows().len());
        assert_eq!(model.matches(" me.state == ").count(), rows.sum::<usize>(), "{case:?}");
        for property in Property::ALL {
            let keyword = if property.is_liveness() { "ltl " } else { "require(" };
            let check = format!("{keyword}{}", property.name().replace('-', "_"));
            let mut waivers = network.protocol().waivers().iter();
            let is_waived = waivers.any(|waiver| waiver.name == property.name());
            assert_eq!(model.contains(&check), !is_waived, "{case:?}: {property}");
        }
    }
    let waived = smallest(&format!("waivers = {{ time-advances = 'it spins' }}\n{SPINNER}"));
    assert!(!export(&waived).contains("ltl time_advances"));
}

#[test]
fn a_users_text_stays_inside_its_comment_or_string() {
    let model = export(&network(("awkward", "amended", "")));
    let outside = |piece| str::split_once(piece, "*/").map_or(piece, |(_, after)| after);
    let code: String = model.split("/*").map(outside).collect();
    for text in ["*/", "#error", "%s", "é"] {
        assert!(!code.contains(text), "{text}");
    }
}

#[test]
fn a_name_changes_only_if_it_is_taken() {
    let model = export(&network(("awkward", "amended", "")));
    for line in ["#define Sum ", "#define int_ ", "#define MAIL_ ", "#define b_ ", "#define errno "]
    {
        assert!(model.contains(line), "{line}");
    }
}

#[test]
fn arithmetic_beyond_32_bits_is_refused_by_name() {
    assert!(!export(&smallest(SPINNER)).contains("#error"));
    let huge = SPINNER.replace("= Patience", "= 5000000001 - 5000000000");
    assert!(export(&smallest(&huge)).contains("#error \"source S1 may compute"));
}

#[test]
fn every_scheme_is_known() {
    let spinner = smallest(SPINNER);
    for &scheme in burstcheck_spec::rules::Scheme::ALL {
        let mut bounds = spinner.bounds().clone();
        bounds.scheme = Some(scheme.into());
        let network = burstcheck_models::Network::new(spinner.protocol().clone(), &bounds).unwrap();
        assert!(export(&network).contains(&format!("/* {scheme}; see book() */")));
    }
}
