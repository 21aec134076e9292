//! Zeroed memory for a hash table, on huge pages where the system offers them.

use memmap2::MmapMut;

/// A key hash and its count.
pub(super) type Slot = [u64; 2];

/// The size of a huge page on x86-64 and on most ARM systems.
const HUGE_PAGE: usize = 2 << 20;

/// Random reads of a large table on small pages spend most of their time translating addresses.
pub(super) enum Slots {
    Heap(Vec<Slot>),
    Mapped(MmapMut),
}

impl Slots {
    pub(super) fn zeroed(count: usize) -> Self {
        let bytes = count.saturating_mul(size_of::<Slot>());
        match (bytes >= HUGE_PAGE).then(|| MmapMut::map_anon(bytes)) {
            Some(Ok(map)) => {
                // It is only advice: the map works the same if it is refused.
                #[cfg(target_os = "linux")]
                let _ = map.advise(memmap2::Advice::HugePage);
                Self::Mapped(map)
            }
            _ => Self::Heap(vec![[0; 2]; count]),
        }
    }

    pub(super) fn as_mut_slice(&mut self) -> &mut [Slot] {
        match self {
            Self::Heap(slots) => slots,
            Self::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
