from atrah.cli import main

main()
