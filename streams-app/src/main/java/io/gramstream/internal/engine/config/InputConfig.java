package io.gramstream.internal.engine.config;

import io.gramstream.internal.engine.decode.EventFormat;
import java.nio.file.Path;
import java.util.List;

/**
 * A model's event formats and schemas. Every format gives the same rows, so neither is part of the
 * fingerprint.
 *
 * @param formats one at least, in the order of their constants
 * @param schemas the schema files and folders
 */
public record InputConfig(List<EventFormat> formats, List<Path> schemas) {}
