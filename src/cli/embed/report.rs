//! What is said of a finished embedding.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::{Job, Method, Outcome};
use crate::Result;
use crate::embed::{Data, Space, Stress};

/// The figures of a method that keeps distances, followed by `more`.
pub(super) fn with_stress(stress: Stress, more: Value) -> Value {
    let mut report = json!({
        "stress": stress.value,
        "raw_stress": stress.raw,
        "normalized_stress": stress.normalised,
    });
    if stress.is_estimate {
        report["stress_is_estimate"] = true.into();
    }
    merge(&mut report, &more);
    report
}

/// Adds the fields of `more` that are not null.
fn merge(report: &mut Value, more: &Value) {
    for (key, value) in more.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null())
    {
        report[key] = value.clone();
    }
}

pub(super) fn print(job: &Job, method: Method, outcome: &Outcome, written: &[&Path]) -> Result<()> {
    let embedding = &outcome.embedding;
    let mut report = json!({ "input": job.dataset.kind().name(), "items": job.data.items() });
    let edges = if let Data::Graph(graph) = job.data { Some(graph.edges().len()) } else { None };
    let setting = json!({
        "edges": edges,
        "columns": Some(&job.dataset.columns).filter(|columns| !columns.is_empty()),
        "method": method.name(),
        "space": embedding.space.name(),
        "dim": embedding.coordinates.cols(),
        "curvature": (embedding.space == Space::Poincare).then_some(embedding.curvature),
        "seed": job.seed,
    });
    merge(&mut report, &setting);
    merge(&mut report, &outcome.report);
    report["outputs"] = written.iter().map(|path| path.to_string_lossy()).collect();
    let text = lines(report.as_object().expect("the report is an object"));
    job.console.report(&text, report)
}

fn lines(fields: &Map<String, Value>) -> String {
    let width = fields.keys().map(String::len).max().unwrap_or(0);
    let line =
        |(key, value): (&String, _)| format!("{:width$}  {}", key.replace('_', " "), spell(value));
    fields.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// A value for a person to read: six figures of a number, and the ends of a long list.
fn spell(value: &Value) -> String {
    const LONGEST_LIST: usize = 12;
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(is) => if *is { "yes" } else { "no" }.into(),
        Value::Number(number) if number.is_f64() => {
            let rounded = format!("{:.5e}", number.as_f64().unwrap_or_default());
            let plain =
                rounded.parse().ok().filter(|x: &f64| *x == 0.0 || (1e-4..1e7).contains(&x.abs()));
            plain.map_or(rounded, |plain| plain.to_string())
        }
        Value::Array(items) => match &items[..] {
            [first, second, .., last] if items.len() > LONGEST_LIST => {
                format!(
                    "{}, {}, …, {} ({} in all)",
                    spell(first),
                    spell(second),
                    spell(last),
                    items.len()
                )
            }
            items => items.iter().map(spell).collect::<Vec<_>>().join(", "),
        },
        other => other.to_string(),
    }
}
