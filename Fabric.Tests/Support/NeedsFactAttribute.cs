namespace Fabric.Tests.Support;

/// <summary>A fact that is skipped, with the reason, on a machine that lacks what it needs.</summary>
internal sealed class NeedsFactAttribute : FactAttribute
{
    public NeedsFactAttribute(Needs needs) => Skip = MissingNeeds.Describe(needs);
}
