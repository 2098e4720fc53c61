using Fabric.Protocols.Logins;
using Microsoft.DevTunnels.Ssh.Algorithms;
using Buffer = Microsoft.DevTunnels.Ssh.Buffer;
using Curve = Org.BouncyCastle.Math.EC.Rfc8032.Ed25519;

namespace Fabric.Node.Ssh;

/// <summary>The kind of key that ssh-keygen makes by default (RFC 8709), which the SSH library lacks. Only users have one.</summary>
internal sealed class Ed25519() : PublicKeyAlgorithm(Type, Type, "SHA512")
{
    private const string Type = "ssh-ed25519";

    public override IKeyPair CreateKeyPair() => new PublicKey();

    public override IVerifier CreateVerifier(IKeyPair keyPair) => (PublicKey)keyPair;

    public override IKeyPair GenerateKeyPair(int? keySizeInBits = null) => throw new NotSupportedException("The host key is ECDSA.");

    public override ISigner CreateSigner(IKeyPair keyPair) => throw new NotSupportedException("The host key is ECDSA.");

    private sealed class PublicKey : IKeyPair, IVerifier
    {
        private byte[] point = [];

        public string KeyAlgorithmName => Type;

        public bool HasPrivateKey => false;

        public string? Comment { get; set; }

        public int DigestLength => Curve.SignatureSize;

        public void SetPublicKeyBytes(Buffer keyBytes) => point = [.. keyBytes.ToArray().TakeLast(Curve.PublicKeySize)];

        public Buffer GetPublicKeyBytes(string? algorithmName = null) => PublicKeys.Blob("ssh-ed25519"u8.ToArray(), point);

        public bool Verify(Buffer data, Buffer signature) => (point.Length, signature.Count) == (Curve.PublicKeySize, Curve.SignatureSize)
            && Curve.Verify(signature.ToArray(), 0, point, 0, data.ToArray(), 0, data.Count);

        public void Dispose()
        {
        }
    }
}
