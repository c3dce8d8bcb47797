//! `hyperfold bench`.

use clap::Args;
use clap::builder::PossibleValuesParser;
use serde_json::json;

use super::Console;
use crate::Result;
use crate::render::bench::{Bench, Figure, SUITES};

/// Time the renderer, on this machine's adapter
#[derive(Args)]
#[command(after_help = "Example:\n  hyperfold bench tiling --json")]
pub(super) struct BenchArgs {
    /// The families of timings to take [default: all]
    #[arg(value_name = "SUITE", value_parser = PossibleValuesParser::new(SUITES.iter().map(|suite| suite.0)))]
    suites: Vec<String>,
}

impl BenchArgs {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let mut bench = Bench::new(console)?;
        for (name, run) in SUITES {
            if self.suites.is_empty() || self.suites.iter().any(|suite| suite == name) {
                run(&mut bench)?;
            }
        }
        let (adapter, figures) = (bench.gpu.describe(), bench.figures);
        let width = figures.iter().map(|figure| figure.name.chars().count()).max().unwrap_or(0);
        let lines: Vec<_> = figures.iter().map(|figure| line(figure, width)).collect();
        let text = format!("{}\n\nmeasured on {adapter}", lines.join("\n"));
        console.report(&text, json!({ "adapter": adapter, "figures": figures }))
    }
}

fn line(Figure { name, value, unit, at_most }: &Figure, width: usize) -> String {
    let verdict =
        |target| format!("  target {target}: {}", if *value <= target { "met" } else { "missed" });
    format!("{name:width$}  {value:9.3} {unit}{}", at_most.map(verdict).unwrap_or_default())
}
