/** Unpacks compressed files and zip archives, within a limit. */
@NullMarked
package io.gramstream.internal.cli.input.archive;

import org.jspecify.annotations.NullMarked;
