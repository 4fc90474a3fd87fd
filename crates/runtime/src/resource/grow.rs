//! Working memory that the system may refuse.
//!
//! The lists of the pipeline grow deep inside loops that have no result to return. Where one cannot, the work
//! unwinds with the error, without a panic's message, to the job or the call that [`catch`]es it.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

use bytemuck::Zeroable;
use memmap2::MmapMut;

use crate::Error;

/// What must still be free after a large allocation, for the small ones that cannot fail without aborting.
const HEADROOM: usize = 16 << 20;
const LARGE: usize = 128 << 10;

/// What `Vec` has, but giving up where that would abort.
pub trait Grow<T> {
    /// [`Vec::reserve`].
    fn make_room(&mut self, additional: usize);
    /// [`Vec::push`].
    fn add(&mut self, value: T);
    /// [`Vec::extend`], for items that know their greatest number.
    fn add_all(&mut self, items: impl IntoIterator<Item = T>);
    /// [`Vec::resize`].
    fn set_length(&mut self, length: usize, value: T)
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, additional: usize) {
        if self.capacity() - self.len() < additional {
            reallocate(self, additional);
        }
    }

    #[inline]
    fn add(&mut self, value: T) {
        self.make_room(1);
        self.push(value);
    }

    #[inline]
    fn add_all(&mut self, items: impl IntoIterator<Item = T>) {
        let items = items.into_iter();
        self.make_room(items.size_hint().1.unwrap_or(0));
        self.extend(items);
    }

    #[inline]
    fn set_length(&mut self, length: usize, value: T)
    where
        T: Clone,
    {
        self.make_room(length.saturating_sub(self.len()));
        self.resize(length, value);
    }
}

#[cold]
#[inline(never)]
fn reallocate<T>(list: &mut Vec<T>, additional: usize) {
    let bytes = list.len().saturating_add(additional).saturating_mul(size_of::<T>());
    if (bytes >= LARGE && check_headroom(bytes).is_err()) || list.try_reserve(additional).is_err() {
        give_up(bytes);
    }
}

/// [`bytemuck::zeroed_box`].
pub(crate) fn zeroed<T: Zeroable>() -> Box<T> {
    bytemuck::try_zeroed_box().unwrap_or_else(|()| give_up(size_of::<T>()))
}

/// `vec![0; length]`, whose pages take no memory until they are written.
pub(crate) fn zeros<T: Zeroable>(length: usize) -> Vec<T> {
    bytemuck::try_zeroed_vec(length).unwrap_or_else(|()| give_up(length.saturating_mul(size_of::<T>())))
}

pub(crate) fn give_up(bytes: usize) -> ! {
    panic::resume_unwind(Box::new(Error::OutOfMemory(bytes)))
}

/// `vec![value; length]`.
pub(crate) fn filled<T: Clone>(value: T, length: usize) -> Vec<T> {
    let mut list = Vec::new();
    list.set_length(length, value);
    list
}

/// Checks that `bytes` could be allocated, with some to spare. It stands before work whose own allocations
/// cannot fail without aborting, such as compiling.
pub fn check_headroom(bytes: usize) -> Result<(), Error> {
    MmapMut::map_anon(bytes.saturating_add(HEADROOM)).map(drop).map_err(|_| Error::OutOfMemory(bytes))
}

/// The error that work unwound with, or else the panic's own payload.
pub fn exhaustion(payload: Box<dyn Any + Send>) -> Result<Error, Box<dyn Any + Send>> {
    payload.downcast().map(|error| *error)
}

/// Runs `work`, and returns the error if it gives up. A panic goes on unwinding.
#[inline]
pub(crate) fn catch<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    outcome.unwrap_or_else(|payload| {
        Err(exhaustion(payload).unwrap_or_else(|other| panic::resume_unwind(other)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_cannot_grow_ends_its_work_with_an_error_and_keeps_its_items() {
        let mut list = vec![7u64];
        let grow = |list: &mut Vec<u64>, length| {
            catch(|| {
                list.set_length(length, 1);
                Ok(())
            })
        };
        assert_eq!(grow(&mut list, 1 << 58), Err(Error::OutOfMemory(1 << 61)));
        assert_eq!((grow(&mut list, 2), list), (Ok(()), vec![7, 1]));
    }
}
