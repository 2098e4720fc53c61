namespace Fabric.Protocols.Sessions;

/// <summary>A stream's bytes, first in and first out, in one piece of memory.</summary>
internal sealed class ByteQueue
{
    private byte[] bytes = [];
    private int start;

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Span => bytes.AsSpan(start, Length);

    public void Add(ReadOnlySpan<byte> more)
    {
        if (start + Length + more.Length > bytes.Length)
        {
            var roomy = Length + more.Length <= bytes.Length / 2 ? bytes : new byte[2 * (Length + more.Length)];
            Span.CopyTo(roomy);
            (bytes, start) = (roomy, 0);
        }

        more.CopyTo(bytes.AsSpan(start + Length));
        Length += more.Length;
    }

    public void Remove(int count) => (start, Length) = (count == Length ? 0 : start + count, Length - count);
}
