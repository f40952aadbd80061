/** The RocksDB stores, and values that span several of their records. */
@NullMarked
package io.gramstream.internal.streams.state;

import org.jspecify.annotations.NullMarked;
