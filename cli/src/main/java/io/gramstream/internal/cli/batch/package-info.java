/** The steps of the commands that fit files and replays. */
@NullMarked
package io.gramstream.internal.cli.batch;

import org.jspecify.annotations.NullMarked;
