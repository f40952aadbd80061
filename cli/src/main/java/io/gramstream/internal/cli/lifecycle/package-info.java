/** What the commands that change, pin and report on running models share. */
@NullMarked
package io.gramstream.internal.cli.lifecycle;

import org.jspecify.annotations.NullMarked;
