//! What the two studies of Lui's thesis share.

use crate::reproduce::variant::Variant;
use burstcheck_spec::qos::{Guaranteed, QosScheme};

pub(super) const ALWAYS: Variant =
    Variant::named("guaranteed bursts always pre-empting best effort (§3.2.2.1)");
pub(super) const RATIO: Variant =
    Variant::new("guaranteed bursts pre-empting with probability 1 - R (§3.3)", |to| {
        if matches!(to.qos_scheme(), Some(QosScheme::Rps | QosScheme::Erps)) {
            to.qos_guaranteed = Guaranteed::Ratio;
        }
    });
pub(super) const RULES: &[Variant] = &[ALWAYS, RATIO];

pub(super) const NO_QOS: Variant =
    Variant::new("the ports treating all classes alike", |to| to.qos = None);
