//! The flags that choose a mechanism in place of a protocol.

use super::length::LengthChoice;
use super::{InstanceFlags, SettingFlags};
use crate::output::Result;
use burstcheck_checker::Case;
use burstcheck_models::Length;
use burstcheck_models::mechanisms::{Converting, Instance, Mechanism, Network, Options, Variant};

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Mechanisms")]
pub(crate) struct MechanismFlags {
    /// learning, pre-emption or deflection, in place of a protocol; `check` takes a list
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["protocol", "AmendmentFlags"])]
    mechanism: Vec<Mechanism>,
    /// Depart from the rules (repeatable). Of any mechanism: no-nack, never-mark, mark-everywhere,
    /// unmarked-refusal, nack-frees, lingering-cross-connect. Of pre-emption: wci-only, cancel-behind-setup, no-cancellation,
    /// no-expiry, no-eviction, forward-victim-setup, pre-empt-passing, forward-all-feedback,
    /// nack-after-feedback, ack-on-setup. Of deflection: primary-offset
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub(crate) variant: Vec<Variant>,
    /// Which switches convert and learn: none, odd, even or all [default: even; all for deflection]
    #[arg(long, value_name = "WHICH")]
    converting: Option<Converting>,
    /// Deflection routes at the source and at each core [default: 0; 1 for deflection]
    #[arg(long, value_name = "ORDER")]
    deflection: Option<u32>,
    /// Each burst takes its route's offset, or this much more [default: 2]
    #[arg(long, value_name = "TICKS")]
    extra_offset: Option<u32>,
    /// The length of a long burst [default: 5]
    #[arg(long, value_name = "TICKS")]
    long_burst: Option<u32>,
    /// Time to send on a cancellation, an ACK or a NACK [default: 0]
    #[arg(long, value_name = "TICKS")]
    t_relay: Option<u32>,
    /// Time to try each deflection route [default: 0]
    #[arg(long, value_name = "TICKS")]
    t_retry: Option<u32>,
}

impl MechanismFlags {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        (options.converting, options.deflection) = (self.converting, self.deflection);
        (options.extra_offset, options.t_relay) = (self.extra_offset, self.t_relay);
        (options.long_burst, options.t_retry) = (self.long_burst, self.t_retry);
        options
    }

    /// The mechanisms chosen. clap's `requires` is waived beside a protocol, so this does its work.
    pub(crate) fn chosen(&self) -> Result<&[Mechanism]> {
        let has_details = !self.variant.is_empty() || self.options() != Options::default();
        if has_details && self.mechanism.is_empty() {
            let flags = "--variant, --converting, --deflection, --extra-offset, --long-burst, \
                --t-relay and --t-retry";
            return Err(
                format!("{flags} need a --mechanism, and do not apply to a protocol").into()
            );
        }
        Ok(&self.mechanism)
    }

    /// The one instance that the flags name, if they name a mechanism.
    pub(crate) fn single(
        &self,
        instance: &InstanceFlags,
        settings: &SettingFlags,
    ) -> Result<Option<Case>> {
        let name = match *self.chosen()? {
            [] => return Ok(None),
            [name] => name,
            _ => return Err("this command takes one --mechanism".into()),
        };
        require_lengths(settings)?;
        let bounds = instance.single(settings)?;
        case(&Instance::new(name, &self.variant, bounds, self.options())).map(Some)
    }
}

impl InstanceFlags {
    /// The instances of a mechanism that these flags name, or its suite if none was given.
    pub(crate) fn of_mechanism(
        &self,
        (name, variants, options): (Mechanism, &[Variant], Options),
        settings: &SettingFlags,
    ) -> Result<Vec<Case>> {
        require_lengths(settings)?;
        let on = |bounds| Instance::new(name, variants, bounds, options);
        let instances = match *self == InstanceFlags::default() {
            true => on(settings.bounds()).suite(),
            false => self.instances(settings).into_iter().map(on).collect(),
        };
        instances.iter().map(case).collect()
    }
}

fn case(instance: &Instance) -> Result<Case> {
    Ok(Case::Mechanism(Box::new(Network::new(instance)?)))
}

/// A list of every kind would pass for the default, which leaves unannounced bursts out.
fn require_lengths(settings: &SettingFlags) -> Result<()> {
    match settings
        .lengths
        .iter()
        .flatten()
        .any(|length| *length == LengthChoice::Named(Length::Unannounced))
    {
        true => Err(Instance::UNANNOUNCED.into()),
        false => Ok(()),
    }
}
