//! Properties by name, since protocols and mechanisms have different ones.

use crate::output::Result;
use burstcheck_models::Property;
use burstcheck_models::mechanisms::Guarantee;
use burstcheck_spec::UnknownName;
use serde::Deserialize;
use std::str::FromStr;

/// The name of a property of protocols or of mechanisms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PropertyName(pub(crate) &'static str);

/// The same, or `safety` or `liveness` for all those of one kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PropertySet(&'static str);

const KINDS: [&str; 2] = ["safety", "liveness"];

pub(crate) fn kind_of(property: &str) -> &'static str {
    KINDS[usize::from(property.parse().is_ok_and(Property::is_liveness))]
}

/// Those of `names` that protocols have.
pub(crate) fn protocol_properties(names: &[&str]) -> Vec<Property> {
    names.iter().filter_map(|name| name.parse().ok()).collect()
}

impl PropertySet {
    /// Those of `all`, the properties of `owner`, that any of `sets` names. No sets name them all.
    pub(crate) fn select(
        sets: &[PropertySet],
        all: &[&'static str],
        owner: &str,
    ) -> Result<Vec<&'static str>> {
        let names =
            |set: &PropertySet, property: &str| [property, kind_of(property)].contains(&set.0);
        if let Some(set) = sets.iter().find(|set| !all.iter().any(|property| names(set, property)))
        {
            return Err(
                format!("{owner} has no {} property. It has: {}", set.0, all.join(", ")).into()
            );
        }
        let is_named =
            |property: &&str| sets.is_empty() || sets.iter().any(|set| names(set, property));
        Ok(all.iter().copied().filter(is_named).collect())
    }
}

fn look_up(name: &str, more: &[&'static str]) -> std::result::Result<&'static str, UnknownName> {
    let own =
        Guarantee::ALL.iter().map(|one| one.name()).filter(|one| one.parse::<Property>().is_err());
    let valid = Property::ALL.iter().map(|one| one.name()).chain(own).chain(more.iter().copied());
    valid.clone().find(|one| *one == name).ok_or_else(|| UnknownName::new("property", name, valid))
}

macro_rules! parsed {
    ($name:ident, $more:expr) => {
        impl FromStr for $name {
            type Err = UnknownName;

            fn from_str(name: &str) -> std::result::Result<Self, UnknownName> {
                look_up(name, $more).map($name)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(
                from: D,
            ) -> std::result::Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

parsed!(PropertyName, &[]);
parsed!(PropertySet, &KINDS);
