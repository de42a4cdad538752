//! The ports and converter banks that a log names.

use super::event::{Conversion, Decision, Design, Event, confirm_settings};
use super::port::{Port, Wrong};
use super::record::{Key, Record};
use super::{Report, Settings};
use crate::fuzz::{PickRule, PortSettings};
use burstcheck_spec::rules::Pick;
use std::collections::HashMap;

/// The most wavelengths and converters that are kept track of at once. A port counts for 8 more.
const MOST_LANES: u64 = 1 << 24;

struct Link {
    port: Port,
    conversion: Conversion,
}

pub(super) struct Network<'a> {
    given: &'a Settings,
    /// The design of a port that has no reset of its own.
    default: Option<Design>,
    index: HashMap<Vec<u8>, usize>,
    links: Vec<Link>,
    banks: HashMap<Vec<u8>, Port>,
    lanes: u64,
    /// The most wavelengths that any port has had.
    widest: u32,
}

impl<'a> Network<'a> {
    pub(super) fn new(given: &'a Settings) -> Self {
        let (index, banks) = (HashMap::new(), HashMap::new());
        Network { given, default: None, index, links: Vec::new(), banks, lanes: 0, widest: 0 }
    }

    pub(super) fn apply(
        &mut self,
        record: &Record,
        report: &mut Report,
    ) -> Result<Option<Wrong>, String> {
        let (event, name) = (Event::of(record)?, record.text(Key::Port));
        report.events += 1;
        let known = self.index.get(name.as_deref().unwrap_or_default()).copied();
        let index = match (&event, &name, known) {
            (Event::Reset, None, _) => {
                *self = Network {
                    default: Some(Design::of(record, self.given)?),
                    ..Network::new(self.given)
                };
                return Ok(None);
            }
            (Event::Reset, Some(name), _) => {
                self.open(name, Design::of(record, self.given)?, report)?
            }
            (_, _, Some(index)) => index,
            (_, _, None) => {
                // A table may carry the settings in columns of their own instead of a reset.
                let design =
                    self.default.clone().map_or_else(|| Design::of(record, self.given), Ok)?;
                self.open(name.as_deref().unwrap_or_default(), design, report)?
            }
        };
        let link = &mut self.links[index];
        confirm_settings(record, self.given, &link.port.settings, &link.conversion)?;
        let bank = match &link.conversion {
            Conversion::Shared { switch, .. } => self.banks.get_mut(switch),
            Conversion::Full | Conversion::None => None,
        };
        match event {
            Event::Reset => Ok(None),
            Event::Setup(decision) => {
                *(if decision.got.is_some() {
                    &mut report.accepts
                } else {
                    &mut report.refusals
                }) += 1;
                match link.conversion {
                    Conversion::Full => link.port.judge(&decision),
                    _ => judge_converting(&mut link.port, bank, index, self.widest, &decision),
                }
            }
            Event::Release(id, at) => {
                report.releases += 1;
                link.port.release((0, id), at)?;
                bank.map_or(Ok(()), |bank| bank.release((index, id), at))?;
                Ok(None)
            }
        }
    }

    fn open(&mut self, name: &[u8], design: Design, report: &mut Report) -> Result<usize, String> {
        let Design { port, conversion } = design;
        if let Conversion::Shared { switch, count } = &conversion {
            let settings = PortSettings {
                wavelengths: *count,
                pick: PickRule::Exactly(Pick::FirstFit),
                ..port
            };
            let bank = self.banks.entry(switch.clone()).or_insert_with(|| {
                self.lanes += u64::from(*count) + 8;
                Port::new(settings)
            });
            if bank.settings != settings {
                return Err(
                    "the ports of a switch must agree on converters, scheme and delays".to_owned()
                );
            }
        }
        report.rules.insert(format!("{} {}", port.scheme, port.pick));
        let link = Link { port: Port::new(port), conversion };
        let index = *self.index.entry(name.to_vec()).or_insert(self.links.len());
        self.lanes += u64::from(port.wavelengths) + 8;
        self.widest = self.widest.max(port.wavelengths);
        match self.links.get_mut(index) {
            Some(old) => {
                if let Conversion::Shared { switch, .. } = &old.conversion
                    && let Some(bank) = self.banks.get_mut(switch)
                {
                    bank.forget(|(owner, _), _| owner == index);
                }
                self.lanes -= u64::from(std::mem::replace(old, link).port.settings.wavelengths) + 8
            }
            None => self.links.push(link),
        }
        report.ports = report.ports.max(self.links.len());
        if self.lanes > MOST_LANES {
            return Err(format!("the ports have more than {MOST_LANES} wavelengths between them"));
        }
        Ok(index)
    }
}

/// A burst keeps its wavelength if it can. Otherwise it needs a converter as well as the pick.
fn judge_converting(
    port: &mut Port,
    bank: Option<&mut Port>,
    owner: usize,
    widest: u32,
    decision: &Decision,
) -> Result<Option<Wrong>, String> {
    let Some(incoming) = decision.incoming else {
        // A burst that starts here has no wavelength to keep.
        return port.judge(decision);
    };
    // It may have come over a link with more wavelengths than this one.
    if incoming.0 >= widest {
        return Err(format!("`incoming` is {incoming}, beyond the wavelengths of every port"));
    }
    let Some(claim) = port.receive(&decision.setup)? else { return port.judge(decision) };
    if port.admits(&claim, incoming) {
        let rule = "a burst keeps its incoming wavelength whenever that is admissible";
        return Ok(port.require(decision, &claim, Some(incoming), rule));
    }
    let Some(bank) = bank else {
        return Ok(port.require(
            decision,
            &claim,
            None,
            "its incoming wavelength is taken, and there are no converters",
        ));
    };
    bank.receive(&decision.setup)?;
    let Some(converter) = bank.lowest_admissible(&claim) else {
        return Ok(port.require(
            decision,
            &claim,
            None,
            "its incoming wavelength is taken, and so is every converter",
        ));
    };
    if decision.got.is_some() {
        bank.book((owner, decision.setup.id), &claim, converter);
    }
    port.judge(decision)
}
