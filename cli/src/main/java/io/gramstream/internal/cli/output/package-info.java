/** Saves fits to files, and reads saved and published fits. */
@NullMarked
package io.gramstream.internal.cli.output;

import org.jspecify.annotations.NullMarked;
