//! What a record says happened.

use super::Settings;
use super::record::{Cell, Key, Record};
use crate::fuzz::{PickRule, PortSettings};
use burstcheck_spec::rules::{Setup, Timing};
use burstcheck_spec::{BurstId, Ticks, UnknownName, Wavelength};

const VERSION: u64 = 1;

pub(super) enum Event {
    Reset,
    Setup(Decision),
    Release(BurstId, Ticks),
}

pub(super) struct Decision {
    pub(super) setup: Setup,
    pub(super) draw: Option<u64>,
    pub(super) incoming: Option<Wavelength>,
    pub(super) got: Option<Wavelength>,
}

impl Event {
    pub(super) fn of(record: &Record) -> Result<Event, String> {
        if let Some(version) = record.number(Key::Version)?.filter(|version| *version != VERSION) {
            return Err(format!(
                "the log has version {version}, and this burstcheck reads version {VERSION}"
            ));
        }
        let label = || {
            Ok::<_, String>((BurstId(record.required(Key::Id)?), Ticks(record.required(Key::At)?)))
        };
        let op = record.text(Key::Op);
        let is =
            |name: &str| op.as_ref().is_some_and(|op| op.eq_ignore_ascii_case(name.as_bytes()));
        match &op {
            _ if op.is_none() || is("setup") => {
                let ((id, at), offset) = (label()?, Ticks(record.required(Key::Offset)?));
                Ok(Event::Setup(Decision {
                    setup: Setup::new(id, at, offset, record.nullable(Key::Length)?.map(Ticks)),
                    draw: record.number(Key::Draw)?,
                    incoming: record.number(Key::Incoming)?.map(wavelength).transpose()?,
                    got: record.nullable(Key::Wavelength)?.map(wavelength).transpose()?,
                }))
            }
            _ if is("release") => label().map(|(id, at)| Event::Release(id, at)),
            _ if is("reset") => Ok(Event::Reset),
            other => {
                let name = String::from_utf8_lossy(other.as_deref().unwrap_or_default());
                Err(UnknownName::new("op", &name, ["reset", "setup", "release"]).to_string())
            }
        }
    }
}

fn wavelength(number: u64) -> Result<Wavelength, String> {
    number.try_into().map(Wavelength).map_err(|_| format!("{number} is too large for a wavelength"))
}

/// How a port's switch converts wavelengths.
#[derive(Clone, PartialEq)]
pub(super) enum Conversion {
    Full,
    None,
    Shared { switch: Vec<u8>, count: u32 },
}

impl Conversion {
    fn of(record: &Record) -> Result<Conversion, String> {
        Ok(match record.text(Key::Converters).map(|text| text.to_ascii_lowercase()).as_deref() {
            None | Some(b"full") => Conversion::Full,
            Some(b"none" | b"0") => Conversion::None,
            Some(_) => Conversion::Shared {
                count: lanes(Key::Converters, record.required(Key::Converters)?)?,
                switch: record.text(Key::Switch).unwrap_or_default().into_owned(),
            },
        })
    }
}

/// Everything about a port but its reservations.
#[derive(Clone)]
pub(super) struct Design {
    pub(super) port: PortSettings,
    pub(super) conversion: Conversion,
}

impl Design {
    /// What a record says of a port, under the caller's settings.
    pub(super) fn of(record: &Record, given: &Settings) -> Result<Design, String> {
        let missing = |key: Key| {
            let flag = key.name().replace('_', "-");
            format!("`{key}` is not known: give it in a reset before this line, or as --{flag}")
        };
        let number =
            |key, given: Option<u64>| given.or(record.number(key)?).ok_or_else(|| missing(key));
        let scheme =
            given.scheme.map_or_else(|| record.parsed(Key::Scheme), |scheme| Ok(Some(scheme)))?;
        let pick = given.pick.map_or_else(|| record.parsed(Key::Pick), |pick| Ok(Some(pick)))?;
        let port = PortSettings {
            scheme: scheme.ok_or_else(|| missing(Key::Scheme))?,
            pick: pick.unwrap_or(PickRule::Any),
            wavelengths: lanes(
                Key::Wavelengths,
                number(Key::Wavelengths, given.wavelengths.map(u64::from))?,
            )?,
            timing: Timing::new(
                Ticks(number(Key::TSetup, given.t_setup.map(|ticks| ticks.0))?),
                Ticks(number(Key::TOxc, given.t_oxc.map(|ticks| ticks.0))?),
            ),
        };
        Ok(Design { port, conversion: Conversion::of(record)? })
    }
}

/// A line may repeat its port's settings, but only a reset can change them.
#[inline]
pub(super) fn confirm_settings(
    record: &Record,
    given: &Settings,
    port: &PortSettings,
    conversion: &Conversion,
) -> Result<(), String> {
    let stated = |key: &Key| !matches!(record.cells[*key as usize], Cell::Absent | Cell::Null);
    let keys = [Key::Scheme, Key::Pick, Key::Wavelengths, Key::TSetup, Key::TOxc, Key::Converters];
    for key in keys.into_iter().filter(stated) {
        let agrees = match key {
            Key::Scheme => given.scheme.is_some() || record.parsed(key)? == Some(port.scheme),
            Key::Pick => given.pick.is_some() || record.parsed(key)? == Some(port.pick),
            Key::Wavelengths => {
                given.wavelengths.is_some() || record.required(key)? == u64::from(port.wavelengths)
            }
            Key::TSetup => {
                given.t_setup.is_some() || record.required(key)? == port.timing.t_setup.0
            }
            Key::TOxc => given.t_oxc.is_some() || record.required(key)? == port.timing.t_oxc.0,
            _ => Conversion::of(record)? == *conversion,
        };
        if !agrees {
            return Err(format!(
                "`{key}` differs from the setting in force on this port; change it with a reset"
            ));
        }
    }
    Ok(())
}

fn lanes(key: Key, count: u64) -> Result<u32, String> {
    match count {
        1..=65_536 => Ok(count as u32),
        _ => Err(format!("`{key}` is {count}, and must be from 1 to 65536")),
    }
}
