using System.Buffers.Binary;
using System.Text;

namespace Fabric.Protocols.Logins;

/// <summary>SSH's public keys: strings, each behind four bytes of length, of which the first names the type (RFC 4253, 6.6).</summary>
internal static class PublicKeys
{
    public const string Types = "ssh-ed25519 | ecdsa-sha2-nistp256 | ecdsa-sha2-nistp384 | ssh-rsa";

    private const int LeastRsaBytes = 2048 / 8;

    public static byte[] Blob(params byte[][] parts) =>
        [.. parts.SelectMany(part => (byte[])[0, 0, (byte)(part.Length >> 8), (byte)part.Length, .. part])];

    /// <summary>Null if the text is a key of that type, and strong enough.</summary>
    public static string? WhyUnusable(string type, string base64) => (type, PartsOf(base64)) switch
    {
        (_, [var name, ..]) when Encoding.ASCII.GetString(name) != type => $"This is not a key of type {type}.",
        ("ssh-rsa", [_, _, var modulus]) => modulus.Length < LeastRsaBytes ? "An RSA key needs at least 2048 bits." : null,
        ("ssh-ed25519", [_, { Length: 32 }]) => null,
        ("ecdsa-sha2-nistp256", [_, _, { Length: 65 }]) or ("ecdsa-sha2-nistp384", [_, _, { Length: 97 }]) => null,
        _ => "The key is damaged or cut short. Give the whole line of its .pub file.",
    };

    private static List<byte[]>? PartsOf(string base64)
    {
        var bytes = new byte[base64.Length];
        if (!Convert.TryFromBase64String(base64, bytes, out var length)) return null;
        List<byte[]> parts = [];
        for (var rest = bytes.AsSpan(0, length); !rest.IsEmpty; rest = rest[(4 + parts[^1].Length)..])
        {
            if (!BinaryPrimitives.TryReadUInt32BigEndian(rest, out var count) || count > rest.Length - 4) return null;
            parts.Add(rest.Slice(4, (int)count).ToArray());
        }

        return parts;
    }
}
