namespace Fabric.Protocols.Commands.Changes;

/// <summary>The configuration to go back to at that time, unless the changes since are committed first.</summary>
internal sealed record RollbackFact(Instant Due, string Text) : Fact
{
    public override ItemKey Key => new(ItemKind.Rollback);

    public static RollbackFact Read(Unpacker from) => new(from.Instant(), from.Text());

    public override void Write(Packer packer) => packer.Instant(Due).Text(Text);
}
