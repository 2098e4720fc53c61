using Microsoft.DevTunnels.Ssh;
using Microsoft.DevTunnels.Ssh.Algorithms;
using Buffer = Microsoft.DevTunnels.Ssh.Buffer;

namespace Fabric.Node.Ssh;

/// <summary>What the SSH server offers a client.</summary>
internal static class SshAlgorithmSet
{
    /// <summary>A client's agent offers each of its keys in turn, and each counts as a try.</summary>
    private const int MaxTries = 16;

    public static SshSessionConfiguration Create()
    {
        var all = new SshSessionConfiguration { MaxClientAuthenticationAttempts = MaxTries };
        all.AuthenticationMethods.Remove("keyboard-interactive");
        all.AuthenticationMethods.Remove("none");
        all.ProtocolExtensions.Remove(SshProtocolExtensionNames.OpenChannelRequest);
        all.EncryptionAlgorithms.Remove(SshAlgorithms.Encryption.Aes256Cbc);
        PublicKeyAlgorithm[] signatures = [new Ed25519(), .. all.PublicKeyAlgorithms.OfType<PublicKeyAlgorithm>()];
        all.PublicKeyAlgorithms.Clear();
        foreach (var each in signatures) all.PublicKeyAlgorithms.Add(new Strict(each));
        return all;
    }

    /// <summary>
    /// Ends the connection at a wrong signature. The library (3.11.36) only reports that, and then asks whether the key may log in
    /// just as if the signature were right, so whoever knew a user's public key would be let in.
    /// </summary>
    private sealed class Strict(PublicKeyAlgorithm inner) : PublicKeyAlgorithm(inner.Name, inner.KeyAlgorithmName, inner.HashAlgorithmName)
    {
        public override IKeyPair CreateKeyPair() => inner.CreateKeyPair();

        public override IKeyPair GenerateKeyPair(int? keySizeInBits = null) => inner.GenerateKeyPair(keySizeInBits);

        public override ISigner CreateSigner(IKeyPair keyPair) => inner.CreateSigner(keyPair);

        public override IVerifier CreateVerifier(IKeyPair keyPair) => new Verifier(inner.CreateVerifier(keyPair));

        private sealed class Verifier(IVerifier inner) : IVerifier
        {
            public int DigestLength => inner.DigestLength;

            public bool Verify(Buffer data, Buffer signature) => inner.Verify(data, signature)
                ? true
                : throw new SshConnectionException("The signature is wrong.", SshDisconnectReason.NoMoreAuthMethodsAvailable);

            public void Dispose() => inner.Dispose();
        }
    }
}
