//! Work that runs too long is ended with a fault, and the queue goes on working.

use std::time::{Duration, Instant};

use quadrille_runtime::{DeviceOptions, Draw, Elements, Fault};
use quadrille_types::Backend;

use super::rig::{PLAIN_FRAGMENT, PLAIN_VERTEX, Rig, digit};

const ENDLESS_FRAGMENT: &str =
    "in vec4 value; out vec4 color; void main() { color = value; while (color.g < 1.0) color.r += 1.0; }";

fn rigs(loop_budget: u32) -> impl Iterator<Item = Rig> {
    Backend::supported().map(move |backend| {
        Rig::new(
            DeviceOptions { backend: Some(backend), loop_budget, ..DeviceOptions::default() },
            [256, 256],
            1,
        )
    })
}

#[track_caller]
fn assert_stops_and_recovers(rig: &mut Rig, fault: Fault) {
    rig.queue.finish();
    assert_eq!(rig.queue.take_fault(), Some(fault));
    rig.queue.cancel_token().set_deadline(None);
    rig.use_shaders(PLAIN_VERTEX, PLAIN_FRAGMENT);
    rig.fill(0.5, digit(3));
    assert!(rig.pixels().iter().all(|pixel| pixel[0] == 3));
}

#[test]
fn an_endless_loop_in_either_stage_exhausts_the_budget() {
    let endless_vertex =
        "in vec4 p; out vec4 value; void main() { gl_Position = p; while (value.g < p.w) value.r += 1.0; }";
    for mut rig in rigs(100_000) {
        for (vertex, fragment) in [(PLAIN_VERTEX, ENDLESS_FRAGMENT), (endless_vertex, PLAIN_FRAGMENT)] {
            rig.use_shaders(vertex, fragment);
            rig.fill(0.5, digit(1));
            assert_stops_and_recovers(&mut rig, Fault::LoopBudget(100_000));
        }
    }
}

#[test]
fn another_thread_can_cancel_a_draw() {
    for mut rig in rigs(u32::MAX) {
        rig.use_shaders(PLAIN_VERTEX, ENDLESS_FRAGMENT);
        rig.fill(0.5, digit(1));
        let canceller = rig.queue.cancel_token().clone();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(20));
            canceller.cancel();
        });
        assert_stops_and_recovers(&mut rig, Fault::Cancelled);
    }
}

#[test]
fn a_deadline_ends_a_draw_of_endless_instances() {
    for mut rig in rigs(1) {
        let elements = Elements::Range { first: 0, count: u32::MAX };
        rig.with_draw(|queue, draw| queue.draw(&Draw { elements, instances: u32::MAX, ..draw })).unwrap();
        rig.queue.cancel_token().set_deadline(Some(Instant::now() + Duration::from_millis(20)));
        assert_stops_and_recovers(&mut rig, Fault::Deadline);
    }
}
