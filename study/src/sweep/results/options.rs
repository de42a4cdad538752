//! What the user asks of a sweep's charts.

use crate::sweep::manifest::{Kind, Manifest, column};
use crate::sweep::message::Result;
use burstcheck_spec::UnknownName;

/// Whatever is absent is chosen for the user.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ChartOptions {
    /// The key along the horizontal axis.
    pub x: Option<String>,
    /// What stands above each chart.
    pub title: Option<String>,
    /// The label of the axis along which `x` runs.
    pub x_label: Option<String>,
    /// The label of the axis of overall loss.
    pub y_label: Option<String>,
    /// The name of a series or a measure, and what to call it.
    pub labels: Vec<(String, String)>,
}

impl ChartOptions {
    /// The same with `x` as the sweep spells it, if they suit the sweep.
    pub fn checked(mut self, manifest: &Manifest) -> Result<ChartOptions> {
        if let Some((flag, _)) = self.flags().first().filter(|_| manifest.kind != Kind::Simulations)
        {
            return Err(format!("{flag} is for a sweep of simulations"));
        }
        let Some(x) = &mut self.x else { return Ok(self) };
        *x = column(x).replace('_', "-");
        let varied = manifest.keys();
        if varied.is_empty() {
            Err("--x: no key varies in this sweep".into())
        } else if !varied.contains(&x.as_str()) {
            Err(format!("--x: {}", UnknownName::new("varied key", x, varied)))
        } else {
            Ok(self)
        }
    }

    /// The flags that ask for the same, each with its value.
    pub fn flags(&self) -> Vec<(&'static str, String)> {
        let single = [
            ("--x", &self.x),
            ("--title", &self.title),
            ("--x-label", &self.x_label),
            ("--y-label", &self.y_label),
        ];
        let single = single.into_iter().filter_map(|(flag, value)| Some((flag, value.clone()?)));
        let labels = self.labels.iter().map(|(name, text)| ("--label", format!("{name}={text}")));
        single.chain(labels).collect()
    }

    /// What the user calls a series or a measure.
    pub(super) fn label(&self, name: &str) -> Option<&str> {
        let given = self.labels.iter().rfind(|(old, _)| old == name).map(|(_, new)| new.as_str());
        given.or(self.y_label.as_deref().filter(|_| name == "loss"))
    }
}
