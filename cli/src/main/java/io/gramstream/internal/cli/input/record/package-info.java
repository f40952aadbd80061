/** Reads JSON, Avro and Parquet files. */
@NullMarked
package io.gramstream.internal.cli.input.record;

import org.jspecify.annotations.NullMarked;
