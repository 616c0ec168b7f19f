//! Turns a failed allocation into an answer.

use std::alloc::{GlobalAlloc, Layout, System};

use super::ending::{is_armed, out_of_memory};

/// The system's allocator, except that running out of memory ends a run of the program with an answer in place of an
/// abort.
pub struct Answering;

fn or_end(block: *mut u8) -> *mut u8 {
    if block.is_null() && is_armed() { out_of_memory() } else { block }
}

// SAFETY: each call goes to `System` unchanged, under the same contract. `out_of_memory` exits without unwinding.
unsafe impl GlobalAlloc for Answering {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_end(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_end(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_end(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
