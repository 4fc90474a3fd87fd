//! The memory that the interpreter runs on.

/// A load or store outside the memory that the function was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the kernel touched {0:#x}, which is outside its memory")]
pub struct OutOfBounds(pub usize);

/// Slices, each at its real address.
pub(super) struct Regions<'a>(pub Vec<&'a mut [u8]>);

impl Regions<'_> {
    fn find(&mut self, address: usize, len: usize) -> Result<&mut [u8], OutOfBounds> {
        let found = self.0.iter_mut().find_map(|region| {
            let start = address.checked_sub(region.as_ptr().addr())?;
            region.get_mut(start..)?.get_mut(..len)
        });
        found.ok_or(OutOfBounds(address))
    }

    pub fn read<const N: usize>(&mut self, address: usize) -> Result<[u8; N], OutOfBounds> {
        let bytes = self.find(address, N)?;
        Ok(std::array::from_fn(|i| bytes[i]))
    }

    pub fn write(&mut self, address: usize, bytes: &[u8]) -> Result<(), OutOfBounds> {
        self.find(address, bytes.len())?.copy_from_slice(bytes);
        Ok(())
    }
}
