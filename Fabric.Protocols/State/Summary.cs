namespace Fabric.Protocols.State;

/// <summary>
/// A record's answer to a question about one of its collections. It is worked out when first asked for, since reading a file sets
/// the collection again for each line. It follows from the rest of the record, and so never makes two records differ.
/// </summary>
internal readonly record struct Summary(Lazy<bool>? Answer)
{
    public bool Holds => Answer?.Value is true;

    public static Summary Of(Func<bool> question) => new(new(question));

    public bool Equals(Summary other) => true;

    public override int GetHashCode() => 0;
}
