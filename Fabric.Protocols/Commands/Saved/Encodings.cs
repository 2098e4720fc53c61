using System.Text;
using System.Text.Unicode;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>Turns a file's bytes into text. Keywords are ASCII, so a wrong guess at a code page can spoil only a description.</summary>
internal static class Encodings
{
    private static readonly Encoding Gbk = CodePagesEncodingProvider.Instance
        .GetEncoding("GB18030", EncoderFallback.ReplacementFallback, new DecoderReplacementFallback("\uFFFD"))!;

    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding("windows-1252")!;

    /// <summary>Follows a byte-order mark, and knows UTF-16 without one.</summary>
    public static string Decode(byte[] bytes)
    {
        if (bytes is not ([0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, _, ..] or [_, 0, ..])) return DecodeByLine(bytes);
        var unmarked = new UnicodeEncoding(bigEndian: bytes[0] == 0, byteOrderMark: false);
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    /// <summary>A router saves each description in the bytes that its author's terminal sent, so one file may mix encodings.</summary>
    private static string DecodeByLine(ReadOnlySpan<byte> bytes)
    {
        List<string> lines = [];
        foreach (var range in bytes.Split((byte)'\n'))
        {
            var line = bytes[range];
            var text = (Utf8.IsValid(line) ? Encoding.UTF8 : Gbk).GetString(line);
            lines.Add(Utf8.IsValid(line) || !text.Contains('\uFFFD') ? text : Western.GetString(line));
        }

        return string.Join('\n', lines).TrimStart('\uFEFF');
    }
}
