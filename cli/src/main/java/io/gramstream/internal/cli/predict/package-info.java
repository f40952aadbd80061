/** Scores the rows of files with saved fits. */
@NullMarked
package io.gramstream.internal.cli.predict;

import org.jspecify.annotations.NullMarked;
