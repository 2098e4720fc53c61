namespace Fabric.Tests.Support;

/// <summary>A theory that is skipped, with the reason, on a machine that lacks what it needs.</summary>
internal sealed class NeedsTheoryAttribute : TheoryAttribute
{
    public NeedsTheoryAttribute(Needs needs) => Skip = MissingNeeds.Describe(needs);
}
