package org.satmpc.opcua;

import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.OutputStream;
import java.nio.file.Files;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiagnosisTest extends LoopOnPlc {
  private String secureRefusal(Plc.Identity server, String keys) throws Exception {
    Files.write(folder.resolve("plc.der"), server.certificate().getEncoded());
    return refusal("trust: plc.der\n" + keys, "wrong-secret");
  }

  private static void assertNotAboutTrust(String message, String cause) {
    assertSays(message, cause);
    assertFalse(message.contains("trust") || message.contains("secret"), message);
  }

  @Test
  void aStoppedServer() throws Exception {
    assertNotAboutTrust(secureRefusal(identity, ""), "Check that the server is running");
  }

  @Test
  void aWrongPasswordOrNone() throws Exception {
    serve(5f, identity, new Plc.Rules(1000, false, 0));
    assertNotAboutTrust(secureRefusal(identity, "username: operator"), "refused the login");
    assertNotAboutTrust(secureRefusal(identity, ""), "Give the link a username");
  }

  @ParameterizedTest
  @CsvSource({"1, 2, is not yet valid", "-2, -1, has expired"})
  @Tag("survey")
  void aServersCertificateThatIsOutOfDate(int from, int to, String cause) throws Exception {
    Plc.Identity dated = identity.valid(from, to);
    serve(5f, dated, Plc.Rules.LAX);
    assertNotAboutTrust(secureRefusal(dated, ""), "The server's certificate " + cause);
  }

  @Test
  @Tag("survey")
  void onlyAServerThatRefusesOurCertificateIsToTrustIt() throws Exception {
    serve(5f, identity, new Plc.Rules(1000, true, StatusCodes.Bad_SecurityChecksFailed));
    assertSays(secureRefusal(identity, ""), "The server must trust the certificate of");

    Plc.Identity early = identity.valid(1, 2);
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, new char[0]);
    store.setKeyEntry(
        "own", early.keys().getPrivate(), new char[0], new X509Certificate[] {early.certificate()});
    try (OutputStream out = Files.newOutputStream(folder.resolve("early.p12"))) {
      store.store(out, new char[0]);
    }
    assertNotAboutTrust(
        secureRefusal(identity, "identity: early.p12"), "early.p12 is not yet valid");
  }
}
