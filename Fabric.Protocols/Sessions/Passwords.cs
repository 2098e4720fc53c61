using System.Text;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Sessions;

/// <summary>A peer's password as a command. One typed as <c>simple</c> becomes a <c>cipher</c> line before anything keeps it.</summary>
internal static class Passwords
{
    /// <summary>The end of the command's syntax.</summary>
    public const string Syntax = "password { cipher <sealed:word-200> | simple <password:word-80> }";

    /// <summary>What a setting that ends in <see cref="Syntax"/> needs.</summary>
    public static Setting Sealed(this Setting setting) => setting with
    {
        Expand = (line, _) => line.Arguments is { Captures: [.., { Text: "simple" }, { Value: string plain }] } typed && Fits(plain)
            ? $"{string.Join(' ', typed.Captures.SkipLast(2).Select(word => word.Text))} cipher {Secret.FromPlain(plain).Cipher}"
            : null,
        Refusal = a => a.ValueOf("sealed") is not string cipher ? $"A password has at most {Secret.MaxLength} bytes."
            : Secret.FromCipher(cipher) is null ? "Fabric did not write this cipher, and cannot read it. Give the password with 'simple'."
            : setting.Refusal(a),
    };

    public static Secret? Of(Arguments line) => Secret.FromCipher(line.Get<string>("sealed"));

    private static bool Fits(string plain) => Encoding.UTF8.GetByteCount(plain) <= Secret.MaxLength;
}
