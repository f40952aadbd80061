package io.gramstream.internal.engine.config;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The connection settings of a schema registry: the key {@code schema_registry}.
 *
 * @param urls the base URL of each server, with no trailing slash
 * @param context a schema context's name, which starts with a dot
 * @param headers extra HTTP headers for each request
 * @param timeout for one request
 */
public record RegistryConfig(
    List<URI> urls,
    @Nullable String context,
    @Nullable String user,
    @Nullable Secret password,
    @Nullable Secret token,
    @Nullable OAuth oauth,
    Map<String, Secret> headers,
    @Nullable Path truststore,
    @Nullable Secret truststorePassword,
    @Nullable Keystore keystore,
    Duration timeout) {
  static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

  /** The settings of OAuth 2's client credentials grant. */
  public record OAuth(URI tokenUrl, String clientId, Secret clientSecret, @Nullable String scope) {}

  /**
   * A client certificate and its private key, for mutual TLS.
   *
   * @param privateKey a PEM file, if the key is not in {@code file}
   * @param keyPassword if it is not {@code password}
   */
  public record Keystore(
      Path file,
      @Nullable Secret password,
      @Nullable Path privateKey,
      @Nullable Secret keyPassword) {}

  /** Whether the URLs end in {@code /contexts/NAME}, which confines requests to that context. */
  public boolean hasContextInUrl() {
    return urls.stream().anyMatch(url -> url.getRawPath().matches(".*/contexts/[^/]+"));
  }

  /** These settings as the keys of {@code schema_registry}, with paths mapped. Reads no secret. */
  public Map<String, Object> toKeys(UnaryOperator<Path> mapPath) {
    Map<String, @Nullable Object> keys = new LinkedHashMap<>();
    keys.put("url", urls.stream().map(URI::toString).collect(Collectors.joining(",")));
    keys.put("context", context);
    keys.put("user", user);
    keys.put("password", password);
    keys.put("token", token);
    if (oauth != null) {
      Map<String, @Nullable Object> oauthKeys = new LinkedHashMap<>();
      oauthKeys.put("token_url", oauth.tokenUrl());
      oauthKeys.put("client_id", oauth.clientId());
      oauthKeys.put("client_secret", oauth.clientSecret());
      oauthKeys.put("scope", oauth.scope());
      keys.put("oauth", oauthKeys);
    }
    keys.put("headers", headers.isEmpty() ? null : headers);
    keys.put("truststore", truststore);
    keys.put("truststore_password", truststorePassword);
    if (keystore != null) {
      keys.put("keystore", keystore.file());
      keys.put("keystore_password", keystore.password());
      keys.put("private_key", keystore.privateKey());
      keys.put("key_password", keystore.keyPassword());
    }
    keys.put("timeout", timeout.equals(DEFAULT_TIMEOUT) ? null : Durations.format(timeout));
    return toYaml(keys, mapPath);
  }

  /** Turns each value into text or a mapping, and drops the nulls. */
  private static Map<String, Object> toYaml(Map<?, ?> keys, UnaryOperator<Path> mapPath) {
    Map<String, Object> yaml = new LinkedHashMap<>();
    for (Map.Entry<?, ?> entry : keys.entrySet()) {
      String key = entry.getKey().toString();
      Object value = entry.getValue();
      if (value instanceof Map<?, ?> nested) {
        yaml.put(key, toYaml(nested, mapPath));
      } else if (value instanceof Secret.InVariable variable) {
        yaml.put(key, Map.of("env", variable.name()));
      } else if (value instanceof Secret.InFile secret) {
        yaml.put(key, Map.of("file", mapPath.apply(secret.file()).toString()));
      } else if (value instanceof Secret.Plain plain) {
        yaml.put(key, plain.text());
      } else if (value != null) {
        yaml.put(key, (value instanceof Path file ? mapPath.apply(file) : value).toString());
      }
    }
    return yaml;
  }
}
