//! The targets that consecutive passes share, and the order of the jobs on each of their tiles.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Image;
use crate::command::Pass;
use crate::schedule::jobs::{Hazards, JobId, Usage};
use crate::tile::RenderTargets;
use crate::transfer::after_draws;

/// Passes that draw to the same targets with no other use of those in between. They overlap tile by tile.
pub(super) struct TargetGroup {
    pub usage: Usage,
    /// The passes that have not ended.
    members: AtomicUsize,
    memory: OnceLock<Memory>,
    /// The latest job on each tile.
    pub last_jobs: Mutex<FxHashMap<u32, JobId>>,
}

struct Memory(RenderTargets<'static>);

// SAFETY: the pointers are to images, which belong to no thread.
unsafe impl Send for Memory {}

impl TargetGroup {
    /// A group of one pass, which ends with the job `done`.
    pub fn new(pass: &Pass, done: JobId) -> Arc<TargetGroup> {
        Arc::new(TargetGroup {
            usage: if samples_a_target(pass) { Usage::Write } else { Usage::Group(done.sequence()) },
            members: AtomicUsize::new(1),
            memory: OnceLock::new(),
            last_jobs: Mutex::default(),
        })
    }

    /// Adds `pass` to the group of `member`, if it may follow that one tile by tile.
    pub fn try_join(&self, member: &Pass, pass: &Pass, hazards: &Hazards) -> bool {
        let add = |members| (members > 0).then_some(members + 1);
        self.usage != Usage::Write
            && member.framebuffer.targets == pass.framebuffer.targets
            && !samples_a_target(pass)
            && images(pass).iter().all(|image| hazards.is_latest(image.id(), self.usage))
            && self.members.fetch_update(Ordering::AcqRel, Ordering::Acquire, add).is_ok()
    }

    /// # Safety
    /// `pass` is a member, and the earlier uses of its images have ended.
    pub unsafe fn render_targets<'a>(&'a self, pass: &'a Pass) -> &'a RenderTargets<'a> {
        let open = || {
            let images = images(pass);
            let mut locked: SmallVec<[_; 4]> =
                images.iter().map(|image| (image.id(), image.write())).collect();
            let texels = locked.iter_mut().map(|(id, texels)| (*id, &mut **texels));
            let targets = RenderTargets::new(&pass.framebuffer, texels);
            // SAFETY: only the lifetime changes. Each member keeps the images alive, their memory never moves,
            // and until the last member ends the scheduler lets nothing else touch their texels.
            Memory(unsafe { std::mem::transmute::<RenderTargets<'_>, RenderTargets<'static>>(targets) })
        };
        &self.memory.get_or_init(open).0
    }

    /// Called when a member's tiles are drawn. The last one makes the targets ready to be sampled.
    pub fn leave(&self, pass: &Pass) {
        if self.members.fetch_sub(1, Ordering::AcqRel) == 1 && self.memory.get().is_some() {
            finish_targets(pass);
        }
    }
}

/// Each image that a pass draws to, once.
pub(super) fn images(pass: &Pass) -> SmallVec<[&Image; 4]> {
    let mut images: SmallVec<[_; 4]> =
        pass.framebuffer.attachments().map(|(_, target)| &target.image).collect();
    images.sort_unstable_by_key(|image| image.id());
    images.dedup();
    images
}

fn samples_a_target(pass: &Pass) -> bool {
    pass.framebuffer.attachments().any(|(_, target)| pass.textures.contains_key(&target.image.id()))
}

fn finish_targets(pass: &Pass) {
    for (_, target) in pass.framebuffer.attachments() {
        let layers = pass.framebuffer.targets.layers.max(1);
        after_draws(&target.image, target.level, target.layer..target.layer + layers);
    }
}
