package io.gramstream.internal.engine.config;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.streams.errors.ModelException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegistryConfigReaderTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          context: ':.a:'                              | 'context' must be a name
          context: a                                   | or a URL that ends in one
          token: {env: T}, oauth: {}                   | only one of
          oauth: {token_url: 'http://a', client_id: i} | 'client_secret' is missing
          oauth: {client_secret: hunter2}              | 'client_secret' must say where it is kept
          oauth: {client_secret: {env: S}, token_url: 'http://i:hunter2@a'}  | 'token_url' must be like
          oauth: {client_secret: {env: S}, token_url: 'http://a?s=hunter2'}  | 'token_url' must be like
          headers: {'Key: hunter2': a}                 | one word of ASCII
          headers: {HOST: a}                           | 'HOST' cannot be set
          headers: {a: b, A: c}                        | 'A' is given twice
          headers: {authorization: hunter2}            | must say where it is kept
          headers: {Authorization: {env: A}}, token: {env: T} | 'token' sets the header
          headers: [hunter2]                           | must hold keys with values
          private_key: k                               | needs the key 'keystore'
          keystore: k, key_password: hunter2           | must say where it is kept
          keystore: k, private_key: -----BEGIN hunter2 | must name a file
          """)
  void refusesWithTheLineAndWithoutTheSecret(String keys, String cause) {
    String file =
        "models: [{name: m, formula: y ~ x}]\nschema_registry: {url: 'http://r/contexts/.b', %s}";
    assertThatThrownBy(() -> ModelFile.parse(file.formatted(keys), "m.yaml"))
        .isInstanceOf(ModelException.class)
        .hasMessageContainingAll("m.yaml, line 2: ", cause)
        .hasMessageNotContaining("hunter2");
  }
}
