package io.gramstream.internal.engine.config;

import static io.gramstream.internal.solver.text.Spelling.quote;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and validates {@code schema_registry}. No message quotes a value: it might be a secret. */
final class RegistryConfigReader {
  static final String KEY = "schema_registry";

  private static final int MAX_URLS = 10;

  /** The HTTP client sets these. */
  private static final Set<String> RESERVED_HEADERS =
      Set.of(
          "connection",
          "content-length",
          "content-type",
          "expect",
          "host",
          "transfer-encoding",
          "upgrade");

  private RegistryConfigReader() {}

  static RegistryConfig read(YamlSection file) {
    boolean isMapping = file.hasSection(KEY);
    YamlSection keys = isMapping ? file.section(KEY) : new YamlSection(Map.of());
    keys.allowOnly(
        List.of(
            "url",
            "context",
            "user",
            "password",
            "token",
            "oauth",
            "headers",
            "truststore",
            "truststore_password",
            "keystore",
            "keystore_password",
            "private_key",
            "key_password",
            "timeout"));
    keys.requireWith("user", "password");
    keys.requireWith("password", "user");
    keys.requireWith("truststore_password", "truststore");
    List<String> authKeys = Stream.of("user", "token", "oauth").filter(keys::has).toList();
    if (authKeys.size() > 1) {
      throw keys.error(
          authKeys.get(1), "give only one of 'user' and 'password', 'token', or 'oauth'");
    }
    RegistryConfig config =
        new RegistryConfig(
            isMapping ? urls(keys, "url") : urls(file, KEY),
            context(keys),
            keys.text("user").orElse(null),
            secret(keys, "password"),
            secret(keys, "token"),
            keys.has("oauth") ? readOAuth(keys.section("oauth")) : null,
            headers(keys.section("headers"), authKeys),
            path(keys, "truststore"),
            secret(keys, "truststore_password"),
            keystore(keys),
            keys.duration("timeout").orElse(RegistryConfig.DEFAULT_TIMEOUT));
    if (config.context() != null && config.hasContextInUrl()) {
      throw keys.error("context", "give 'context', or a URL that ends in one, but not both");
    }
    return config;
  }

  private static @Nullable String context(YamlSection keys) {
    String name = keys.text("context").orElse(null);
    if (name == null) {
      return null;
    }
    if (!name.matches("[^:/\\s\\p{Cc}]+")) {
      throw keys.error("context", "'context' must be a name like .sales, with no colon or slash");
    }
    return name.startsWith(".") ? name : "." + name;
  }

  private static RegistryConfig.OAuth readOAuth(YamlSection keys) {
    keys.allowOnly(List.of("token_url", "client_id", "client_secret", "scope"));
    Secret secret = secret(keys, "client_secret");
    if (secret == null) {
      throw keys.error("client_secret", "'client_secret' is missing");
    }
    String expected = "'token_url' must be like https://login/token, with no credentials or query";
    return new RegistryConfig.OAuth(
        httpUrl(keys.requiredText("token_url"))
            .orElseThrow(() -> keys.error("token_url", expected)),
        keys.requiredText("client_id"),
        secret,
        keys.text("scope").orElse(null));
  }

  private static Map<String, Secret> headers(YamlSection keys, List<String> authKeys) {
    Map<String, Secret> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String name : keys.toMap().keySet()) {
      if (!name.matches("[\\w!#$%&'*+.^`|~-]+")) {
        throw keys.error(name, "a header's name must be one word of ASCII, like X-Tenant");
      }
      if (RESERVED_HEADERS.contains(name.toLowerCase(Locale.ROOT))) {
        throw keys.error(name, "the header " + quote(name) + " cannot be set");
      }
      boolean isAuthorization = name.equalsIgnoreCase("Authorization");
      if (isAuthorization && !authKeys.isEmpty()) {
        throw keys.error(name, quote(authKeys.get(0)) + " sets the header " + quote(name));
      }
      Secret value =
          isAuthorization || keys.hasSection(name)
              ? secret(keys, name)
              : new Secret.Plain(keys.label(name).orElseThrow());
      if (headers.put(name, Objects.requireNonNull(value)) != null) {
        throw keys.error(name, quote(name) + " is given twice");
      }
    }
    return Collections.unmodifiableMap(headers);
  }

  private static RegistryConfig.@Nullable Keystore keystore(YamlSection keys) {
    for (String key : List.of("keystore_password", "private_key", "key_password")) {
      keys.requireWith(key, "keystore");
    }
    Path file = path(keys, "keystore");
    return file == null
        ? null
        : new RegistryConfig.Keystore(
            file,
            secret(keys, "keystore_password"),
            path(keys, "private_key"),
            secret(keys, "key_password"));
  }

  private static @Nullable Path path(YamlSection keys, String key) {
    String name = keys.text(key).orElse(null);
    if (name != null && name.contains("-----BEGIN")) {
      throw keys.error(key, quote(key) + " must name a file, and not hold its text");
    }
    return name == null ? null : keys.path(key, name);
  }

  private static List<URI> urls(YamlSection keys, String key) {
    List<URI> urls = new ArrayList<>();
    for (String text : keys.texts(key, MAX_URLS)) {
      for (String one : text.split(",", -1)) {
        urls.add(url(keys, key, one.strip()));
      }
    }
    if (urls.isEmpty()) {
      throw keys.error(key, quote(key) + " is missing");
    }
    return List.copyOf(urls);
  }

  private static URI url(YamlSection keys, String key, String text) {
    if (text.contains("@")) {
      throw keys.error(
          key, "a registry's URL must hold no credentials; use the keys 'user' and 'password'");
    }
    String expected = "a registry's URL must be like https://registry:8081, with no query";
    return httpUrl(text.replaceAll("/+$", "")).orElseThrow(() -> keys.error(key, expected));
  }

  /** Empty if it has a user, query or fragment: those can hold secrets, and messages quote it. */
  private static Optional<URI> httpUrl(String text) {
    try {
      URI url = new URI(text);
      boolean valid =
          Set.of("http", "https").contains(String.valueOf(url.getScheme()))
              && url.getHost() != null
              && url.getPort() <= 0xFFFF
              && url.getRawUserInfo() == null
              && url.getRawQuery() == null
              && url.getRawFragment() == null;
      return valid ? Optional.of(url) : Optional.empty();
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }

  private static @Nullable Secret secret(YamlSection keys, String key) {
    if (!keys.has(key)) {
      return null;
    }
    if (keys.toMap().get(key) instanceof Map<?, ?> map && map.size() == 1) {
      YamlSection source = keys.section(key);
      if (source.has("env")) {
        return new Secret.InVariable(source.requiredText("env"));
      }
      if (source.has("file")) {
        return new Secret.InFile(source.path("file", source.requiredText("file")));
      }
    }
    throw keys.error(key, quote(key) + " must say where it is kept: {env: NAME} or {file: PATH}");
  }
}
