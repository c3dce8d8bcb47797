//! The scene that is being worked on, always valid, with its file and its history.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use crate::geometry::Camera;
use crate::scene::Scene;
use crate::{Error, Result, io};

const UNDO_STEPS: usize = 200;

/// Nearer the rim than this, f64 can no longer keep a camera still among fixed points.
const LEAST_RIM_GAP: f64 = 1e-14;

pub(super) struct Document {
    scene: Scene,
    pub(super) file: Option<PathBuf>,
    /// Whether the picture takes the window's size and shape, or keeps the scene's own.
    pub(super) fills_window: bool,
    /// The size in pixels that the picture is shown at.
    shown_size: [u32; 2],
    /// The scene as it last came to rest, which is what an undo returns to.
    settled: Scene,
    past: VecDeque<Scene>,
    future: Vec<Scene>,
}

impl Document {
    pub(super) fn new(scene: Scene, file: Option<PathBuf>) -> Self {
        let (fills_window, shown_size, settled) = (file.is_none(), scene.size, scene.clone());
        Self {
            scene,
            file,
            fills_window,
            shown_size,
            settled,
            past: VecDeque::new(),
            future: Vec::new(),
        }
    }

    pub(super) fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The scene at the size that it has on screen.
    pub(super) fn as_shown(&self) -> Scene {
        self.scene.resized(self.shown_size)
    }

    /// The scene at the size that it is saved with.
    pub(super) fn as_saved(&self) -> Scene {
        if self.fills_window { self.as_shown() } else { self.scene.clone() }
    }

    /// Fits the picture into so many pixels, and returns the size that it takes.
    pub(super) fn fit(&mut self, room: [u32; 2]) -> [u32; 2] {
        let own = self.scene.size.map(f64::from);
        let scale = (f64::from(room[0]) / own[0]).min(f64::from(room[1]) / own[1]);
        let size =
            if self.fills_window { room } else { own.map(|side| (side * scale).round() as u32) };
        self.shown_size = size.map(|side| side.max(1));
        self.shown_size
    }

    /// Applies a change, unless it fails or leaves the scene invalid.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Scene) -> Result<()>) -> Result<()> {
        let mut changed = self.scene.clone();
        change(&mut changed)?;
        if changed != self.scene {
            changed.validate()?;
            self.scene = changed;
        }
        Ok(())
    }

    /// [`Self::edit`], for a change that cannot itself fail.
    pub(super) fn change(&mut self, change: impl FnOnce(&mut Scene)) -> Result<()> {
        self.edit(|scene| {
            change(scene);
            Ok(())
        })
    }

    /// Applies a change from outside the window, which is no step of the history.
    pub(super) fn follow(&mut self, change: impl FnOnce(&mut Scene)) -> Result<()> {
        self.change(change)?;
        self.settled = self.scene.clone();
        Ok(())
    }

    /// Moves the camera. One that is out of range stays where it was, as at a wall.
    pub(super) fn look(&mut self, camera: Camera) {
        let mut moved = Scene { camera, ..self.scene.clone() };
        moved.recentre();
        let is_outward =
            moved.camera.center.rim_gap() < LEAST_RIM_GAP.min(self.scene.camera.center.rim_gap());
        if !(is_outward && moved.is_in_disk()) && moved.validate().is_ok() {
            self.scene = moved;
        }
    }

    /// Ends an undo step, if anything has changed.
    pub(super) fn settle(&mut self) {
        if self.scene != self.settled {
            self.past.push_back(std::mem::replace(&mut self.settled, self.scene.clone()));
            self.past.drain(..self.past.len().saturating_sub(UNDO_STEPS));
            self.future.clear();
        }
    }

    pub(super) fn undo(&mut self) {
        self.settle();
        if let Some(earlier) = self.past.pop_back() {
            self.future.push(std::mem::replace(&mut self.scene, earlier.clone()));
            self.settled = earlier;
        }
    }

    pub(super) fn redo(&mut self) {
        self.settle();
        if let Some(later) = self.future.pop() {
            self.past.push_back(std::mem::replace(&mut self.scene, later.clone()));
            self.settled = later;
        }
    }

    pub(super) fn can_undo(&self) -> bool {
        !self.past.is_empty() || self.scene != self.settled
    }

    pub(super) fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub(super) fn save(&mut self, path: &Path) -> Result<()> {
        self.protect(path)?;
        io::write_scene(path, &self.as_saved())?;
        self.file = Some(path.to_owned());
        Ok(())
    }

    /// Refuses to write over a file that the scene was made from.
    pub(super) fn protect(&self, output: &Path) -> Result<()> {
        io::refuse_overwrite(output, self.scene.clone().paths_mut())
    }

    /// Saves any work before the window closes on `error`, and adds where to the message.
    pub(super) fn rescue(&mut self, error: Error) -> Error {
        let path = io::unused_name("hyperfold-rescued", "toml");
        if self.can_undo() && self.save(&path).is_ok() {
            return Error::Window(format!("{error}; the scene was saved as {}", path.display()));
        }
        error
    }

    pub(super) fn title(&self) -> String {
        let mut scene = self.scene.clone();
        let file =
            self.file.clone().or_else(|| scene.paths_mut().first().map(|path| path.to_path_buf()));
        let name = file.and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
        let group =
            scene.tiling.and_then(|tiling| tiling.group().ok()).map(|group| group.to_string());
        [name, group, Some("hyperfold".into())]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" - ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Tiling;

    fn set_q(document: &mut Document, q: u32) -> Result<()> {
        document.change(|scene| scene.tiling.as_mut().unwrap().q = q.into())
    }

    #[test]
    fn an_invalid_edit_changes_nothing_and_a_whole_gesture_is_one_undo_step() {
        let mut document = Document::new(Tiling::default().into(), None);
        assert!(set_q(&mut document, 2).is_err() && !document.can_undo());
        (4..8).for_each(|q| set_q(&mut document, q).unwrap());
        document.undo();
        assert_eq!(document.title(), "{7,3} - hyperfold");
        document.redo();
        assert_eq!(document.title(), "{7,7} - hyperfold");
    }

    #[test]
    fn an_opened_scene_keeps_its_size_in_a_window_of_another_shape() {
        let poster = Scene { size: [8000, 4000], border: 100.0, ..Scene::default() };
        let mut document = Document::new(poster.clone(), Some("poster.toml".into()));
        assert_eq!(document.fit([800, 800]), [800, 400]);
        assert_eq!((document.as_shown().border, document.as_saved()), (10.0, poster));
    }
}
