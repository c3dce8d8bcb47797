//! The tiling shader's speed, and what `auto` buys.

use super::Bench;
use crate::Result;
use crate::render::accuracy::psnr;
use crate::render::{Quality, Renderer};
use crate::scene::{Samples, Scene, Tiling};

/// The plain grid that stands for the converged picture.
const CONVERGED: Samples = Samples::Grid(16);

fn scene(p: u32, q: u32, samples: Samples) -> Scene {
    Scene { samples, ..Tiling { p: p.into(), q: q.into(), ..Tiling::default() }.into() }
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let (mut renderer, mut unfolded) = (bench.renderer(), bench.renderer());
    unfolded.tiling.folds = false;
    let [one, four, auto] =
        [Samples::Grid(1), Samples::Grid(4), Samples::Auto].map(|samples| scene(7, 3, samples));
    let larger = Scene { size: [3238; 2], ..one.clone() };
    let base = bench.time_frame("one sample, no fold", 31, &mut unfolded, &one, Quality::Final)?;
    let mut time = |name, runs, scene: &Scene, quality| {
        bench.time_frame(name, runs, &mut renderer, scene, quality)
    };

    let one_time = time("one sample", 31, &one, Quality::Final)?;
    let moving_time = time("moving frame", 31, &auto, Quality::Draft)?;
    let four_time = time("4×4 samples", 7, &four, Quality::Final)?;
    let auto_time = time("auto", 11, &auto, Quality::Final)?;
    let larger_time = time("one sample, ten times the pixels", 7, &larger, Quality::Final)?;
    for (name, p, q) in [
        ("one sample, {3,7}", 3, 7),
        ("one sample, {50,3}", 50, 3),
        ("one sample, {3,1000}", 3, 1000),
    ] {
        time(name, 11, &scene(p, q, Samples::Grid(1)), Quality::Final)?;
    }
    bench.ratio("one sample / no fold", one_time / base, 2.0);
    bench.ratio("moving frame / no fold", moving_time / base, 3.0);
    bench.ratio("auto / 4×4 samples", auto_time / four_time, 0.5);
    bench.ratio("ten times the pixels / one sample", larger_time / one_time, 11.0);

    let mut renderer = Renderer::from(renderer);
    let truth = renderer.render(&scene(7, 3, CONVERGED), &())?;
    let mut score = |name, scene: &Scene| {
        let decibels = psnr(&renderer.render(scene, &())?, &truth, |_| true);
        bench.record(format!("{name} against 16×16"), decibels, "dB");
        Ok::<_, crate::Error>(decibels)
    };
    score("one sample", &one)?;
    score("2×2 samples", &scene(7, 3, Samples::Grid(2)))?;
    let shortfall = score("4×4 samples", &four)? - score("auto", &auto)?;
    bench.ratio("squared error, auto / 4×4 samples", 10f64.powf(shortfall / 10.0), 1.0);
    Ok(())
}
