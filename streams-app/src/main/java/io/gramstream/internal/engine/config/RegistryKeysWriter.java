package io.gramstream.internal.engine.config;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The reverse of {@link RegistryKeys}. Values are text or mappings, and no secret is read. */
final class RegistryKeysWriter {
  private final UnaryOperator<Path> paths;

  RegistryKeysWriter(UnaryOperator<Path> paths) {
    this.paths = paths;
  }

  Map<String, Object> write(RegistryConfig access) {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("url", access.urls().stream().map(URI::toString).collect(Collectors.joining(",")));
    put(keys, "context", access.context());
    put(keys, "user", access.user());
    put(keys, "password", access.password());
    put(keys, "token", access.token());
    RegistryConfig.OAuth oauth = access.oauth();
    if (oauth != null) {
      Map<String, Object> client = new LinkedHashMap<>();
      put(client, "token_url", oauth.tokenUrl());
      put(client, "client_id", oauth.clientId());
      put(client, "client_secret", oauth.clientSecret());
      put(client, "scope", oauth.scope());
      keys.put("oauth", client);
    }
    if (!access.headers().isEmpty()) {
      Map<String, Object> headers = new LinkedHashMap<>();
      access.headers().forEach((name, value) -> put(headers, name, value));
      keys.put("headers", headers);
    }
    put(keys, "truststore", access.truststore());
    put(keys, "truststore_password", access.truststorePassword());
    RegistryConfig.Keystore keystore = access.keystore();
    if (keystore != null) {
      put(keys, "keystore", keystore.file());
      put(keys, "keystore_password", keystore.password());
      put(keys, "private_key", keystore.privateKey());
      put(keys, "key_password", keystore.keyPassword());
    }
    Duration timeout = access.timeout();
    put(keys, "timeout", timeout.equals(RegistryKeys.TIMEOUT) ? null : Durations.format(timeout));
    return keys;
  }

  private void put(Map<String, Object> keys, String key, @Nullable Object value) {
    if (value instanceof Secret.InVariable variable) {
      keys.put(key, Map.of("env", variable.name()));
    } else if (value instanceof Secret.InFile secret) {
      keys.put(key, Map.of("file", paths.apply(secret.file()).toString()));
    } else if (value instanceof Secret.Plain plain) {
      keys.put(key, plain.text());
    } else if (value != null) {
      keys.put(key, (value instanceof Path file ? paths.apply(file) : value).toString());
    }
  }
}
