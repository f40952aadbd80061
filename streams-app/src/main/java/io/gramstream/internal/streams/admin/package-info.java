/** Topics, partitions, the models topic and refit requests, through the admin and plain clients. */
@NullMarked
package io.gramstream.internal.streams.admin;

import org.jspecify.annotations.NullMarked;
