/** An application's state, as read from its topics. */
@NullMarked
package io.gramstream.internal.cli.server.view;

import org.jspecify.annotations.NullMarked;
