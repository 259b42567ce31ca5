BeforeAll {
    Import-Module "$PSScriptRoot/Support/Support.psm1"
}

Describe 'The public surface' {
    It 'is what tests/PublicSurface.txt lists' {
        $listing = Join-Path $TestDrive surface.txt
        Invoke-ScriptFile (Get-RepositoryPath build/Write-Surface.ps1) $listing
        $kept = Get-Content -LiteralPath (Get-RepositoryPath tests/PublicSurface.txt)
        $built = Get-Content -LiteralPath $listing

        $advice = 'what is public stays for good; after an addition, run ./build.sh Surface'
        Compare-Object $kept $built -CaseSensitive |
            ForEach-Object { "$($_.SideIndicator -eq '=>' ? 'new' : 'GONE'): $($_.InputObject)" } |
            Should -BeNullOrEmpty -Because $advice
        $built | Should -BeExactly $kept -Because $advice
    }
}
