package io.gramstream.internal.engine.registry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Reads the certificates and the private key of a PEM file. No message quotes its text. */
final class PemFile {
  private static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----");
  private static final Pattern KEY =
      Pattern.compile("(?s)-----BEGIN (|RSA |EC |ENCRYPTED )PRIVATE KEY-----(.*?)-----END");
  private static final int SEQUENCE = 0x30;
  private static final int INTEGER = 0x02;
  private static final int OCTET_STRING = 0x04;

  private PemFile() {}

  static boolean isPem(byte[] file) {
    return new String(file, ISO_8859_1).contains("-----BEGIN ");
  }

  static Certificate[] certificates(byte[] file) throws CertificateException {
    CertificateFactory factory = CertificateFactory.getInstance("X.509");
    List<Certificate> certificates = new ArrayList<>();
    for (Matcher block = CERTIFICATE.matcher(new String(file, ISO_8859_1)); block.find(); ) {
      certificates.add(
          factory.generateCertificate(
              new ByteArrayInputStream(file, block.start(), block.end() - block.start())));
    }
    return certificates.toArray(Certificate[]::new);
  }

  /** The first key: PKCS #8, plain or encrypted, or else plain PKCS #1 (RSA) or SEC 1 (EC). */
  static PrivateKey privateKey(byte[] file, PublicKey publicKey, char[] password)
      throws IOException {
    Matcher block = KEY.matcher(new String(file, ISO_8859_1));
    if (!block.find()) {
      throw new IOException("there is none; name its file in 'private_key'");
    }
    if (block.group(2).contains("Proc-Type")) {
      throw new IOException(
          "it has OpenSSL's old encryption; convert it with 'openssl pkcs8 -topk8'");
    }
    try {
      byte[] der = Base64.getMimeDecoder().decode(block.group(2));
      PKCS8EncodedKeySpec spec =
          switch (block.group(1)) {
            case "" -> new PKCS8EncodedKeySpec(der);
            case "ENCRYPTED " -> decrypt(der, password);
            default -> toPkcs8(der, publicKey);
          };
      return KeyFactory.getInstance(publicKey.getAlgorithm()).generatePrivate(spec);
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException("it is damaged, or not the certificate's key", e);
    }
  }

  private static PKCS8EncodedKeySpec decrypt(byte[] der, char[] password) throws IOException {
    try {
      EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(der);
      // For PBES2, JDK 17 gives the cipher's name only as the text of its parameters.
      String name =
          info.getAlgName().equals("PBES2")
              ? info.getAlgParameters().toString()
              : info.getAlgName();
      Cipher cipher = Cipher.getInstance(name);
      cipher.init(
          Cipher.DECRYPT_MODE,
          SecretKeyFactory.getInstance(name).generateSecret(new PBEKeySpec(password)),
          info.getAlgParameters());
      return info.getKeySpec(cipher);
    } catch (IOException | GeneralSecurityException e) {
      throw new IOException("'key_password' is missing or wrong, or Java lacks its cipher", e);
    }
  }

  /** The JDK reads only PKCS #8: a version, the public key's algorithm, and the wrapped key. */
  private static PKCS8EncodedKeySpec toPkcs8(byte[] key, PublicKey publicKey) {
    byte[] info = publicKey.getEncoded();
    // The algorithm identifier follows the outer tag and length, and is shorter than 128 bytes.
    int start = 2 + (info[1] < 0 ? info[1] & 0x7F : 0);
    byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + info[start + 1]);
    return new PKCS8EncodedKeySpec(
        der(SEQUENCE, der(INTEGER, new byte[1]), algorithm, der(OCTET_STRING, key)));
  }

  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length > 0xFF) {
      out.write(0x82);
      out.write(length >> 8);
    } else if (length > 0x7F) {
      out.write(0x81);
    }
    out.write(length);
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
