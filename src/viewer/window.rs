//! The event loop. It sleeps until there is an event, or until a frame has asked for another.

use std::sync::Arc;
use std::time::Instant;

use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::screen::Screen;
use super::studio::{PANEL_WIDTH, Studio};
use crate::render::Backend;
use crate::scene::Scene;
use crate::{Error, Result};

/// How many failures in a row are met by opening the adapter again.
const RECOVERIES: u32 = 3;

pub(super) fn run(events: EventLoop<()>, studio: Studio, backend: Backend) -> Result<Scene> {
    let mut app = App { studio, backend, window: None, screen: None, failures: 0, outcome: Ok(()) };
    let ended = events
        .run_app(&mut app)
        .map_err(|error| Error::Window(format!("the display was lost: {error}")));
    match app.outcome.and(ended) {
        Ok(()) => Ok(app.studio.document.as_saved()),
        Err(error) => Err(app.studio.document.rescue(error)),
    }
}

struct App {
    studio: Studio,
    backend: Backend,
    window: Option<Arc<Window>>,
    screen: Option<Screen>,
    failures: u32,
    outcome: Result<()>,
}

impl App {
    /// Opens a window whose canvas has the scene's size, or its shape if the monitor is smaller.
    fn open_window(&self, events: &ActiveEventLoop) -> Result<Arc<Window>> {
        let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
        let scale = monitor.as_ref().map_or(1.0, |monitor| monitor.scale_factor());
        let room = monitor
            .map(|monitor| monitor.size())
            .filter(|size| size.height > 0)
            .unwrap_or(PhysicalSize::new(1920, 1080));
        let panel = (f64::from(PANEL_WIDTH) * scale).round();
        let [width, height] = self.studio.document.scene().size.map(f64::from);
        let shrink = ((0.95 * f64::from(room.width) - panel) / width)
            .min(0.9 * f64::from(room.height) / height)
            .min(1.0);
        let size =
            PhysicalSize::new((width * shrink).max(64.0) + panel, (height * shrink).max(64.0));
        let attributes = Window::default_attributes()
            .with_title(self.studio.document.title())
            .with_inner_size(size);
        let window = events.create_window(attributes);
        window.map(Arc::new).map_err(|error| {
            Error::Window(format!("no window could be opened: {error}; use `hyperfold render`"))
        })
    }

    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let window = self.window.clone().map_or_else(|| self.open_window(events), Ok)?;
        self.window = Some(window.clone());
        // A window can have only one surface.
        self.screen = None;
        self.screen = Some(Screen::new(events, window, self.backend)?);
        self.request_frame();
        Ok(())
    }

    fn draw(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let Some(screen) = &mut self.screen else { return Ok(()) };
        match screen.draw(&mut self.studio) {
            Ok(delay) => {
                self.failures = 0;
                let next = Instant::now().checked_add(delay);
                events.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
                Ok(())
            }
            Err(error) if self.failures == RECOVERIES => Err(error),
            Err(error) => {
                self.failures += 1;
                self.studio.status.fail(&error);
                self.open(events)
            }
        }
    }

    fn request_frame(&self) {
        if let Some(window) = &self.window {
            window.request_redraw();
        }
    }

    fn stop_on_error(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            self.outcome = result;
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let opened = self.open(events);
        self.stop_on_error(events, opened);
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if matches!(cause, StartCause::ResumeTimeReached { .. }) {
            events.set_control_flow(ControlFlow::Wait);
            self.request_frame();
        }
    }

    /// Changes are taken here, and not when drawing, so that none pile up behind a hidden window.
    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.studio.take_news();
        self.request_frame();
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::Destroyed => events.exit(),
            WindowEvent::CloseRequested => {
                self.studio.ask_to_quit();
                self.request_frame();
            }
            WindowEvent::RedrawRequested => {
                let drawn = self.draw(events);
                self.stop_on_error(events, drawn);
            }
            event => {
                if self.screen.as_mut().is_some_and(|screen| screen.take_event(&event)) {
                    self.request_frame();
                }
            }
        }
        if self.studio.wants_to_quit {
            events.exit();
        }
    }

    /// The surface has to go while the display is still connected.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.studio.job = None;
        self.screen = None;
    }
}
