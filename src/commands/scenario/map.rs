//! The map that `simulate` and `analyze` draw of their results.

use crate::files;
use crate::output::Result;
use burstcheck_analysis::Solution;
use burstcheck_network::{Network, Shading};
use burstcheck_simulator::Report;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(crate) struct MapFlags {
    /// Draw the network, with each link coloured by its loss or load
    #[arg(long, value_name = "FILE")]
    pub(super) svg: Option<PathBuf>,
    /// What the colours of --svg show
    #[arg(long, alias = "color-by", value_name = "WHAT", default_value = "loss", requires = "svg")]
    colour_by: Figure,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Figure {
    Loss,
    Load,
}

impl MapFlags {
    pub(crate) fn draw_simulated(&self, network: &Network, report: &Report) -> Result<()> {
        let mut values = vec![None; network.fibres().len()];
        for port in &report.fibres {
            values[port.fibre] = Some(self.pick(port.losses.loss.mean, port.utilisation));
        }
        self.draw(
            network,
            values,
            "Simulated",
            "the share of its wavelengths' time that carries bursts",
        )
    }

    pub(crate) fn draw_analysed(&self, network: &Network, solution: &Solution) -> Result<()> {
        let ports = solution.fibres.iter();
        let values =
            ports.map(|port| (port.intensity > 0.0).then(|| self.pick(port.loss, port.intensity)));
        self.draw(network, values.collect(), "Analysed", "the Erlangs offered to it")
    }

    fn pick<T>(&self, loss: T, load: T) -> T {
        if self.colour_by == Figure::Loss { loss } else { load }
    }

    fn draw(
        &self,
        network: &Network,
        values: Vec<Option<f64>>,
        how: &str,
        load: &str,
    ) -> Result<()> {
        let Some(path) = &self.svg else { return Ok(()) };
        let name = self.pick("loss", "load");
        let meaning = self.pick("the share of the bursts that reach it which it refuses", load);
        let title = format!("{how} {name} of each fibre: {meaning}");
        let shading = Shading { title, values, is_logarithmic: self.colour_by == Figure::Loss };
        files::write(path, &network.topology().to_shaded_svg(&shading))
    }
}
