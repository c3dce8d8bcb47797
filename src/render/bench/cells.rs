//! Building cells, and drawing them with new values in every frame.

use std::hint::black_box;

use super::Bench;
use crate::Result;
use crate::render::Quality;
use crate::scene::{CellLayer, Scene};
use crate::tiling::Lattice;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    for (levels, runs) in [(11, 31), (13, 9), (15, 5)] {
        let lattice = Lattice::new(7, 3, levels);
        bench.time(&format!("cells, {levels} levels"), runs, || {
            lattice.build(&()).map(black_box).map(drop)
        })?;
        bench.time(&format!("cells and neighbours, {levels} levels"), runs, || {
            let cells = lattice.build(&())?;
            black_box(cells.iter().map(|cell| cell.neighbors().sum::<usize>()).sum::<usize>());
            Ok(())
        })?;
    }
    let (gpu, mut renderer) = (bench.gpu.clone(), bench.renderer());
    let texture =
        gpu.texture("bench", Scene::default().size, wgpu::TextureFormat::Rgba8UnormSrgb, 1);
    let mut layer = CellLayer::from(Lattice::new(7, 3, 11));
    let (count, mut random) = (layer.lattice().count()?, fastrand::Rng::with_seed(1));
    for (name, quality) in [("moving", Quality::Draft), ("final", Quality::Final)] {
        bench.time(&format!("{name} frame of new values, 11 levels"), 5, || {
            layer.set_values((0..count).map(|_| random.f64()));
            renderer.draw(&Scene::from(layer.clone()), quality, &texture, &())?;
            gpu.wait()
        })?;
    }
    Ok(())
}
