//! Keeps small blocks that are freed, and hands them out again as they are.
//!
//! An inspection makes hundreds, and WebAssembly's own allocator would merge and split them for a
//! tenth of its time. The lists hold no more blocks than were once in use together.
#![cfg(all(target_family = "wasm", not(target_feature = "atomics")))]
#![expect(unsafe_code, reason = "an allocator deals in addresses")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

/// Sizes are rounded up to a multiple of this, which is also the alignment of a block.
const GRAIN: usize = 8;
const LARGEST: usize = 1024;

/// For each size the first free block, which begins with the address of the next.
struct Recycler([AtomicPtr<u8>; LARGEST / GRAIN + 1]);

#[global_allocator]
static RECYCLER: Recycler =
    Recycler([const { AtomicPtr::new(ptr::null_mut()) }; LARGEST / GRAIN + 1]);

impl Recycler {
    #[inline]
    fn list(&self, layout: Layout) -> Option<&AtomicPtr<u8>> {
        self.0.get(layout.size().div_ceil(GRAIN)).filter(|_| layout.align() <= GRAIN)
    }
}

// SAFETY: there is one thread. A block in a list came from `System` with that list's size, which is
// never 0 and so has room for an address, and nobody else holds it.
unsafe impl GlobalAlloc for Recycler {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above. The rounded layout is small, and so valid.
        unsafe {
            let Some(list) = self.list(layout) else { return System.alloc(layout) };
            let block = list.load(Relaxed);
            if block.is_null() {
                let size = layout.size().next_multiple_of(GRAIN);
                return System.alloc(Layout::from_size_align_unchecked(size, GRAIN));
            }
            list.store(block.cast::<*mut u8>().read(), Relaxed);
            block
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: see above. A block of any other layout came from `System` with that layout.
        unsafe {
            let Some(list) = self.list(layout) else { return System.dealloc(block, layout) };
            block.cast::<*mut u8>().write(list.swap(block, Relaxed));
        }
    }
}
