package io.gramstream.internal.engine.config;

import java.nio.file.Path;
import java.util.List;

/**
 * The formats of a model's events. An event gives the same row in each, so they are no part of the
 * fingerprint.
 *
 * @param schemas the files and folders of Avro schemas
 */
public record EventEncoding(boolean json, boolean avro, List<Path> schemas) {}
