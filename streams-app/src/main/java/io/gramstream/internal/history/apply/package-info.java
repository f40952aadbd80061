/** Plans and begins a change to a running application's models. */
@NullMarked
package io.gramstream.internal.history.apply;

import org.jspecify.annotations.NullMarked;
