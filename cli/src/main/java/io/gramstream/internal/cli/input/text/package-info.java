/** Opens files, and detects their compression and character encoding. */
@NullMarked
package io.gramstream.internal.cli.input.text;

import org.jspecify.annotations.NullMarked;
