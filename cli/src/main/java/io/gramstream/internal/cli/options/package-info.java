/** Options that several commands share, and the handler of their failures. */
@NullMarked
package io.gramstream.internal.cli.options;

import org.jspecify.annotations.NullMarked;
