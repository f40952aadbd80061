/** Saves fits to files, and reads them back. */
@NullMarked
package io.gramstream.internal.cli.output;

import org.jspecify.annotations.NullMarked;
