//! Asks for a file: typed, or picked in the system's own dialog.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};

use egui::text::{CCursor, CCursorRange};

use super::Remote;
use crate::io::{self, PictureOptions};
use crate::limits::MAX_SIDE;
use crate::scene::Depth;

pub(super) enum Purpose {
    Open,
    SaveScene,
    SaveSelection,
    Export { size: [u32; 2], options: PictureOptions },
}

impl Purpose {
    /// An export four times the size of the picture, or as it is if that is large already.
    pub(super) fn export(size: [u32; 2]) -> Self {
        let size =
            if size.iter().all(|&side| side <= 2048) { size.map(|side| 4 * side) } else { size };
        Self::Export { size, options: PictureOptions { dpi: Some(300.0), ..Default::default() } }
    }
}

pub(super) struct Prompt {
    pub(super) purpose: Purpose,
    path: String,
    /// The export's height over its width, kept apart so that rounding does not wear it away.
    shape: f64,
    is_new: bool,
    /// The system's dialog, while it is open.
    browsing: Option<Receiver<Option<PathBuf>>>,
    remote: Remote,
}

impl Prompt {
    pub(super) fn new(purpose: Purpose, scene_file: Option<&Path>, remote: &Remote) -> Self {
        let (path, shape) = match purpose {
            Purpose::Open => (PathBuf::new(), 1.0),
            Purpose::SaveScene => {
                (scene_file.map_or_else(|| io::unused_name("scene", "toml"), Path::to_owned), 1.0)
            }
            Purpose::SaveSelection => (io::unused_name("selection", "csv"), 1.0),
            Purpose::Export { size, .. } => {
                (io::unused_name("poster", "png"), f64::from(size[1]) / f64::from(size[0]))
            }
        };
        Self {
            purpose,
            path: path.display().to_string(),
            shape,
            is_new: true,
            browsing: None,
            remote: remote.clone(),
        }
    }

    /// Returns an answer once there is one: the file, or `None` if the user has backed out.
    pub(super) fn ui(&mut self, context: &egui::Context) -> Option<Option<PathBuf>> {
        if let Some(picked) = self.browsing.as_ref().and_then(|dialog| dialog.try_recv().ok()) {
            self.browsing = None;
            match picked {
                Some(path) if matches!(self.purpose, Purpose::Export { .. }) => {
                    self.path = path.display().to_string()
                }
                Some(path) => return Some(Some(path)),
                None => {}
            }
        }
        let modal = egui::Modal::new(egui::Id::unique("prompt")).show(context, |ui| self.form(ui));
        if modal.inner == Some(true) {
            return Some(Some(self.path.trim().into()));
        }
        (modal.inner == Some(false) || modal.should_close()).then_some(None)
    }

    /// Returns whether it was accepted or cancelled, once it is either.
    fn form(&mut self, ui: &mut egui::Ui) -> Option<bool> {
        let (heading, verb) = match self.purpose {
            Purpose::Open => ("Open a photo, points or a scene", "Open"),
            Purpose::SaveScene => ("Save the scene", "Save"),
            Purpose::SaveSelection => ("Save the selection", "Save"),
            Purpose::Export { .. } => ("Export the picture", "Export"),
        };
        ui.set_width(380.0);
        ui.heading(heading);
        let entered = ui.horizontal(|ui| self.path_field(ui)).inner;
        if let Purpose::Export { size, options } = &mut self.purpose {
            export_settings(ui, size, self.shape, options);
        }
        let replaces =
            !matches!(self.purpose, Purpose::Open) && Path::new(self.path.trim()).is_file();
        ui.horizontal(|ui| {
            let is_named = !self.path.trim().is_empty();
            let accept = ui
                .add_enabled(is_named, egui::Button::new(if replaces { "Replace" } else { verb }));
            let cancelled = ui.button("Cancel").clicked().then_some(false);
            if replaces {
                ui.weak("That file exists.");
            }
            (accept.clicked() || (entered && is_named)).then_some(true).or(cancelled)
        })
        .inner
    }

    /// Returns whether Enter was pressed in it.
    fn path_field(&mut self, ui: &mut egui::Ui) -> bool {
        let mut field = egui::TextEdit::singleline(&mut self.path)
            .hint_text("File")
            .desired_width(290.0)
            .show(ui);
        if !ui.is_sizing_pass() && std::mem::take(&mut self.is_new) {
            let all = CCursorRange::two(CCursor::new(0), CCursor::new(self.path.chars().count()));
            field.state.cursor.set_char_range(Some(all));
            field.state.store(ui.ctx(), field.response.id);
            field.response.request_focus();
        }
        if ui.add_enabled(self.browsing.is_none(), egui::Button::new("Browse…")).clicked() {
            self.browse();
        }
        field.response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
    }

    /// The dialog blocks, so it gets a thread and the window keeps drawing.
    fn browse(&mut self) {
        let ((sender, picked), remote) = (mpsc::channel(), self.remote.clone());
        let (opens, name) = (matches!(self.purpose, Purpose::Open), self.path.clone());
        std::thread::spawn(move || {
            let dialog = rfd::FileDialog::new();
            if sender
                .send(if opens {
                    dialog.pick_file()
                } else {
                    dialog.set_file_name(name).save_file()
                })
                .is_ok()
            {
                remote.wake();
            }
        });
        self.browsing = Some(picked);
    }
}

fn export_settings(
    ui: &mut egui::Ui,
    size: &mut [u32; 2],
    shape: f64,
    options: &mut PictureOptions,
) {
    ui.horizontal(|ui| {
        if ui.add(egui::DragValue::new(&mut size[0]).range(1..=MAX_SIDE).speed(16)).changed() {
            size[1] = ((f64::from(size[0]) * shape).round() as u32).max(1);
        }
        ui.label(format!("× {} pixels at", size[1]));
        let dpi = options.dpi.get_or_insert(300.0);
        ui.add(egui::DragValue::new(dpi).range(10..=10_000).suffix(" dpi").max_decimals(0));
        let [width, height] = size.map(|side| f64::from(side) / *dpi * 2.54);
        ui.weak(format!("{width:.0} × {height:.0} cm"));
    });
    let mut deep = options.depth == Depth::Sixteen;
    ui.checkbox(&mut deep, "16 bits a channel (PNG or TIFF)");
    options.depth = if deep { Depth::Sixteen } else { Depth::Eight };
}
