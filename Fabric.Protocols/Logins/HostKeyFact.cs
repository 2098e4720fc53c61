using System.Security.Cryptography;

namespace Fabric.Protocols.Logins;

/// <summary>The SSH server's ECDSA key. It is journaled like any fact, so both MPUs have the same, and it is in no configuration.</summary>
internal sealed record HostKeyFact(ValueList<byte> Pkcs8) : Fact
{
    public override ItemKey Key => new(ItemKind.HostKey);

    public static HostKeyFact Create()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return new([.. key.ExportPkcs8PrivateKey()]);
    }

    public static HostKeyFact Read(Unpacker from) => new([.. from.Bytes()]);

    public override void Write(Packer packer) => packer.Bytes([.. Pkcs8]);

    public ECParameters Reveal()
    {
        using var key = ECDsa.Create();
        key.ImportPkcs8PrivateKey([.. Pkcs8], out _);
        return key.ExportParameters(includePrivateParameters: true) with { Curve = ECCurve.NamedCurves.nistP256 };
    }

    /// <summary>As OpenSSH prints it: a digest of the public key in the form of RFC 5656, 3.1.</summary>
    public string Fingerprint()
    {
        var point = Reveal().Q;
        var blob = PublicKeys.Blob("ecdsa-sha2-nistp256"u8.ToArray(), "nistp256"u8.ToArray(), [4, .. point.X!, .. point.Y!]);
        return $"SHA256:{Convert.ToBase64String(SHA256.HashData(blob)).TrimEnd('=')}";
    }

    public override string ToString() => nameof(HostKeyFact);
}
